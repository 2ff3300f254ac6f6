package importers

import (
	"bytes"
	"errors"
	"fmt"
	"io"
)

const (
	bufferSize = 256 << 10 // small enough to stay in a core's cache
	maxLine    = 64 << 10
	maxPeek    = bufferSize - 2*maxLine
	// wordSize bytes of spare capacity follow the buffer, so that a word can be
	// loaded at any byte of it.
	wordSize = 8
)

// input is a read buffer that parsers work on in place. It reads only when
// asked, and takes whatever one Read gives, so a slow pipe holds nothing back.
type input struct {
	r        io.Reader
	buf      []byte
	pos, end int
	err      error // why r has no more

	stored bool              // reading ahead means no waiting, as it would on a pipe
	file   *io.SectionReader // r, if that is a file as it is stored
	meter  *meteredFile      // under file

	line    int64 // number of the line at pos
	afterCR bool  // the last byte consumed was a CR, so an LF next is no new line
}

func newInput(r io.Reader) *input { return newInputOfSize(r, bufferSize) }

// newInputOfSize is for samples, which have no lines to make room for.
func newInputOfSize(r io.Reader, size int) *input {
	return &input{r: r, buf: make([]byte, size, size+wordSize), line: 1}
}

// data returns the bytes read and not yet consumed.
func (in *input) data() []byte { return in.buf[in.pos:in.end] }

// fill reads once more, and reports whether that gave anything.
func (in *input) fill() bool {
	if in.pos > 0 {
		in.end, in.pos = copy(in.buf, in.data()), 0
	}
	const patience = 100
	for try := 0; in.err == nil && in.end < len(in.buf); try++ {
		var n int
		n, in.err = in.r.Read(in.buf[in.end:])
		if in.end += n; n > 0 {
			return true
		}
		if try == patience {
			in.err = io.ErrNoProgress
		}
	}
	return false
}

// failure returns the reader's error, unless that is just the end.
func (in *input) failure() error {
	if errors.Is(in.err, io.EOF) {
		return nil
	}
	return in.err
}

// need reports whether n bytes can be had.
func (in *input) need(n int) bool {
	for in.end-in.pos < n {
		if !in.fill() {
			return false
		}
	}
	return true
}

func (in *input) startsWith(prefix string) bool { return in.hasAt(0, prefix) }

// hasAt looks for text at an offset, reading no further than the first mismatch.
func (in *input) hasAt(offset int, text string) bool {
	for i := range len(text) {
		if !in.need(offset+i+1) || in.data()[offset+i] != text[i] {
			return false
		}
	}
	return true
}

// Read hands over what is not yet consumed, to put a decoder on top.
func (in *input) Read(p []byte) (int, error) {
	if !in.need(1) {
		return 0, in.err
	}
	n := copy(p, in.data())
	in.pos += n
	return n, nil
}

// consume drops size bytes that hold the given number of lines.
func (in *input) consume(size int, lines int64) {
	if size > 0 {
		in.pos += size
		in.line += lines
		in.afterCR = in.buf[in.pos-1] == '\r'
	}
}

// errStarved means that the buffer holds only the start of a line or word.
var errStarved = errors.New("more input is needed")

// bufferedLine returns the line at an offset, and its size with its ending: CR,
// LF or CRLF. The last line may have no ending.
func (in *input) bufferedLine(offset int) (text []byte, size int, err error) {
	if offset == 0 && in.afterCR && in.pos < in.end && in.buf[in.pos] == '\n' {
		in.consume(1, 0)
	}
	data := in.data()[offset:]
	n := 0
	for n < len(data) && data[n] != '\n' && data[n] != '\r' {
		n++
	}
	switch {
	case n > maxLine && in.line == 1 && bytes.IndexByte(data[:maxLine], 0) >= 0:
		return nil, 0, fault(0, notText, exportOrName)
	case n > maxLine:
		return nil, 0, fault(in.line, fmt.Sprintf("the line is longer than the limit of %d bytes", maxLine), exportKnown)
	case bytes.HasPrefix(data[n:], []byte("\r\n")):
		return data[:n], n + 2, nil
	case n < len(data):
		return data[:n], n + 1, nil
	case in.err == nil:
		return nil, 0, errStarved
	case n == 0 || in.failure() != nil:
		return nil, 0, in.err
	}
	return data, n, nil
}

// awaitLine is bufferedLine that waits for the whole line.
func (in *input) awaitLine(offset int) (text []byte, size int, err error) {
	for {
		if text, size, err = in.bufferedLine(offset); !errors.Is(err, errStarved) {
			return text, size, err
		}
		in.fill()
	}
}
