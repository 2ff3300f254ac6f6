package importers

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"strings"
	"testing"

	"github.com/ledscope/ledscope/internal/capturetest"
	"github.com/ledscope/ledscope/logic"
)

// result is all that a source gave.
type result struct {
	info    logic.Info
	changes []logic.Change
	slopes  []logic.Slope
	err     error
}

// drain reads a source to its end, following the given channels or else the first 32.
func drain(src logic.Source, err error, channels ...int) (r result) {
	if err != nil {
		return result{err: err}
	}
	defer func() { r.err = errors.Join(r.err, src.Close()) }()
	r.info = src.Info()
	if channels == nil {
		for i := range min(len(r.info.Channels), logic.MaxSelected) {
			channels = append(channels, i)
		}
	}
	for r.err = src.Select(channels); r.err == nil; {
		var batch []logic.Change
		batch, r.err = src.Next()
		r.changes = append(r.changes, batch...)
		r.slopes = append(r.slopes, src.(logic.AnalogSource).Slopes()...)
	}
	if errors.Is(r.err, io.EOF) {
		r.err = nil
	}
	return r
}

func read(r io.Reader, opts Options, channels ...int) result {
	src, err := NewReader("f", r, opts)
	return drain(src, err, channels...)
}

func readFile(path string, opts Options, channels ...int) result {
	src, err := Open(path, opts)
	return drain(src, err, channels...)
}

// readGeneral reads with a table's fast path turned off.
func readGeneral(r io.Reader, opts Options, channels ...int) result {
	src, err := NewReader("f", r, opts)
	if err == nil {
		if t, ok := src.(*source).parser.(*table); ok {
			t.generalOnly = true
		}
	}
	return drain(src, err, channels...)
}

func (r result) names() (names []string) {
	for _, channel := range r.info.Channels {
		names = append(names, channel.Name)
	}
	return names
}

func (r result) says() string {
	return strings.Trim(strings.Join(r.info.Notes, " | ")+" | "+r.info.TimingDoubt, " |")
}

// String gives "format names rate", then each change as nanoseconds=levels, with
// a stretch in brackets, then the error.
func (r result) String() string {
	var parts []string
	if r.info.Format != "" {
		rate := r.info.Rate.String()
		if r.info.Untimed {
			rate = "untimed"
		}
		parts = append(parts, r.info.Format, strings.Join(r.names(), ","), rate+":")
	}
	for _, c := range r.changes {
		at := strings.TrimSuffix(fmt.Sprintf("%d.%03d", max(c.At, -c.At)/1000, max(c.At, -c.At)%1000), ".000")
		if c.At < 0 {
			at = "-" + at
		}
		switch c.Kind {
		case logic.Begin:
			parts = append(parts, fmt.Sprintf("[%s=%d", at, c.Levels))
		case logic.Edge:
			parts = append(parts, fmt.Sprintf("%s=%d", at, c.Levels))
		case logic.End:
			parts = append(parts, at+"]")
		}
	}
	if r.err != nil {
		parts = append(parts, r.err.Error())
	}
	return strings.Join(parts, " ")
}

// breach returns the first way in which the changes break the Source contract.
func (r result) breach() error {
	last := logic.Change{Kind: logic.End}
	for i, c := range r.changes {
		if (c.Kind == logic.Begin) != (last.Kind == logic.End) || i > 0 && c.At < last.At ||
			c.Kind == logic.Edge && (c.At == last.At || c.Levels == last.Levels) ||
			c.Kind == logic.End && c.Levels != last.Levels {
			return fmt.Errorf("change %d is %+v after %+v", i, c, last)
		}
		last = c
	}
	if r.err == nil && last.Kind != logic.End {
		return errors.New("the last stretch has no End")
	}
	return nil
}

// trickle gives at most size bytes per Read, as a pipe may.
type trickle struct {
	r    io.Reader
	size int
}

func (t trickle) Read(p []byte) (int, error) { return t.r.Read(p[:min(len(p), t.size)]) }

func written(tb interface{ Fatal(...any) }, format capturetest.Format, c capturetest.Capture) []byte {
	var file bytes.Buffer
	if err := format.Write(&file, c); err != nil {
		tb.Fatal(err)
	}
	return file.Bytes()
}

// busy is a capture with a change every few samples on four channels.
func busy(steps int, spacing int64) capturetest.Capture {
	c := capturetest.Capture{Names: []string{"STB", "CLK", "DIN", "DOUT"}, Rate: 24 * logic.Megahertz}
	for i := range steps {
		c.Steps = append(c.Steps, capturetest.Step{Sample: c.Samples, Levels: logic.Levels(i^i>>1) & 15})
		c.Samples += spacing + int64(i*i%7%2)
	}
	return c
}

// example is a file and the String of the result that it must give.
type example struct {
	name, file string
	opts       Options
	channels   []int
	want       string
	says       string // if set, what the notes and the doubt about the timing must be
	stored     bool   // it is read as a file, not from a pipe
}

// checkExamples reads each file whole and a byte at a time.
func checkExamples(t *testing.T, examples []example) {
	t.Helper()
	for _, e := range examples {
		t.Run(e.name, func(t *testing.T) {
			for _, size := range []int{bufferSize, 1 + len(e.file)/1000} {
				got := read(trickle{strings.NewReader(e.file), size}, e.opts, e.channels...)
				if e.stored {
					got = read(strings.NewReader(e.file), e.opts, e.channels...)
				}
				if e.says != "" && got.says() != e.says {
					t.Errorf("got  %s\nwant %s", got.says(), e.says)
				}
				if got.String() != e.want {
					t.Fatalf("reading %d bytes at a time:\ngot  %v\nwant %s", size, got, e.want)
				}
				if err := got.breach(); err != nil {
					t.Fatal(err)
				}
			}
		})
	}
}
