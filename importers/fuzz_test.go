package importers

import (
	"bytes"
	"errors"
	"slices"
	"strings"
	"testing"

	"github.com/ledscope/ledscope/logic"
)

// checkAnyInput holds for every file: the contract is kept, a fault is a
// one-line Error, and neither the fast path nor the size of the reads matters.
func checkAnyInput(t *testing.T, file []byte, opts Options) {
	got := read(bytes.NewReader(file), opts)
	if err := got.breach(); err != nil {
		t.Fatalf("%v in %v", err, got)
	}
	if _, ok := errors.AsType[*Error](got.err); got.err != nil && (!ok || strings.ContainsAny(got.err.Error(), "\r\n\x1b")) {
		t.Fatalf("malformed error %q", got.err)
	}
	if slow := readGeneral(trickle{bytes.NewReader(file), 13}, opts); slow.String() != got.String() {
		t.Fatalf("fast    %v\ngeneral %v", got, slow)
	}
}

func fuzzFiles(f *testing.F, format string, seeds []example) {
	for _, e := range seeds {
		if len(e.file) < 4000 {
			f.Add([]byte(e.file), uint32(e.opts.Rate))
		}
	}
	f.Fuzz(func(t *testing.T, file []byte, rate uint32) {
		checkAnyInput(t, file, Options{Format: format, Rate: logic.Rate(rate)})
	})
}

func FuzzTable(f *testing.F) {
	fuzzFiles(f, "", slices.Concat(savedTables, saleaeTables, sigrokTables, badTables))
}

func FuzzVCD(f *testing.F)     { fuzzFiles(f, formatVCD, dumps) }
func FuzzArchive(f *testing.F) { fuzzFiles(f, formatSession, sessions) }

// FuzzSession gets past the checksums, which stop nearly all of FuzzArchive's changes.
func FuzzSession(f *testing.F) {
	f.Add(oneProbe, "\x00\x01\x01")
	f.Add("unitsize=9\nprobe72=A\nsamplerate=1 Hz", strings.Repeat("\x80\x00", 18))
	f.Fuzz(func(t *testing.T, keys, data string) {
		checkAnyInput(t, []byte(session(keys, "logic-1-1", data)), Options{})
	})
}

func FuzzBinary(f *testing.F) {
	f.Add([]byte("\x00\x01\x01\x01\x01\x01\x01\x01\x01\x01\x01\x02"), 3)
	f.Fuzz(func(t *testing.T, file []byte, unitSize int) {
		checkAnyInput(t, file, Options{Format: formatBinary, UnitSize: unitSize})
	})
}
