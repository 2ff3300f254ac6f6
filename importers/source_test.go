package importers

import (
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/ledscope/ledscope/logic"
)

// quietPipe notes a Read past what has been sent, which on a real pipe would block.
type quietPipe struct {
	sent    io.Reader
	blocked bool
}

func (p *quietPipe) Read(b []byte) (int, error) {
	n, err := p.sent.Read(b)
	p.blocked = p.blocked || n == 0
	return n, err
}

func TestChangesComeBeforeThePipeHasMore(t *testing.T) {
	for _, e := range []example{
		{name: "sigrok", file: sigrok05 + at24MHz + "logic,logic\n0,0\n1,0\n"},
		{name: "CR", file: sigrok05 + at24MHz + "0,0\r1,0\r"},
		{name: "Saleae", file: "Time [s],A\n0.0,0\n0.1,1\n0.2,0\n"},
		{name: "VCD", file: twoWires + "#0 0# 0$\n#1 1#\n#2\n"},
		{name: "binary", file: "\x00\x01", opts: Options{Format: "binary"}},
	} {
		pipe := &quietPipe{sent: trickle{strings.NewReader(e.file), 5}}
		src, err := NewReader("f", pipe, e.opts)
		if err == nil {
			err = src.Select([]int{0})
		}
		for changes := 0; err == nil && changes < 2; {
			var batch []logic.Change
			batch, err = src.Next()
			changes += len(batch)
		}
		if err != nil || pipe.blocked {
			t.Errorf("%s: error %v, waited for more: %v", e.name, err, pipe.blocked)
		}
	}
}

func TestReadErrorKeepsEarlierChanges(t *testing.T) {
	lost := errors.New("device unplugged")
	got := read(io.MultiReader(strings.NewReader("Time [ns],A\n1,0\n2,1\n3,0"), iotest.ErrReader(lost)), Options{})
	if want := "csv A 0 Hz: [1=0 2=1 f: cannot read: device unplugged; check the path and the file"; got.String() != want || !errors.Is(got.err, lost) {
		t.Fatalf("got  %v\nwant %s", got, want)
	}
}

func TestMissingFile(t *testing.T) {
	path := filepath.Join(t.TempDir(), "none.csv")
	_, err := Open(path, Options{})
	if e, ok := errors.AsType[*Error](err); !ok || e.File != path || !errors.Is(err, fs.ErrNotExist) {
		t.Fatalf("got %#v", err)
	}
}

func TestSpoolIsRemoved(t *testing.T) {
	dir := t.TempDir()
	t.Setenv("TMPDIR", dir)
	t.Setenv("TMP", dir)
	for _, e := range sessions {
		read(strings.NewReader(e.file), e.opts)
	}
	if left, err := os.ReadDir(dir); err != nil || len(left) > 0 {
		t.Fatalf("left %v (%v)", left, err)
	}
}

func TestBadSelection(t *testing.T) {
	for _, channels := range [][]int{{}, {2}, {-1}, {1, 1}} {
		if got := read(strings.NewReader(cleanTable), Options{}, channels...); got.err == nil {
			t.Errorf("selecting %v gave %v", channels, got)
		}
	}
}
