package main

import (
	"os"
	"path/filepath"
	"slices"
	"testing"
)

func TestAnExportIsOneCaptureAndAllOfItIsInput(t *testing.T) {
	root := t.TempDir()
	folder := filepath.Join(root, "run")
	if err := os.Mkdir(folder, 0o755); err != nil {
		t.Fatal(err)
	}
	var files []string
	for _, name := range []string{"digital_0.bin.gz", "digital_1.bin.gz", "ANALOG_2.BIN"} {
		path := filepath.Join(folder, name)
		if err := os.WriteFile(path, nil, 0o644); err != nil {
			t.Fatal(err)
		}
		files = append(files, path)
	}
	if found, _ := findCaptures([]string{root}); !slices.Equal(found, []string{folder}) {
		t.Errorf("found the captures %q, want only %q", found, folder)
	}
	for _, named := range append([]string{folder}, files...) {
		inputs := new(captureFlags).inputs(named)
		for _, file := range files {
			if !slices.Contains(inputs, file) {
				t.Errorf("reading %s leaves %s open to be overwritten", named, file)
			}
		}
	}
}
