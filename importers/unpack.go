package importers

import (
	"errors"
	"fmt"
	"io"
	"os"

	"github.com/klauspost/compress/gzip"
)

const (
	gzipMagic = "\x1f\x8b\x08"
	maxLayers = 2        // of gzip: a web server may add one to the file's own
	maxSpool  = 16 << 30 // bytes of a temporary file
)

// inputOf notes whether r is a file or the like, which can be read ahead and again.
func inputOf(r io.Reader) *input {
	in := newInput(r)
	if file, ok := r.(*os.File); ok {
		if stat, err := file.Stat(); err != nil || !stat.Mode().IsRegular() {
			return in
		}
	}
	if file, ok := r.(interface {
		io.ReaderAt
		io.Seeker
	}); ok {
		start, startErr := file.Seek(0, io.SeekCurrent)
		end, endErr := file.Seek(0, io.SeekEnd)
		if startErr == nil && endErr == nil {
			in.meter = &meteredFile{ReaderAt: file, size: end - start}
			in.file = io.NewSectionReader(in.meter, start, end-start)
			in.r, in.stored = in.file, true
		}
	}
	return in
}

// through returns an input that reads a decoder of this one.
func (in *input) through(decoder io.Reader) *input {
	decoded := newInput(decoder)
	decoded.stored = in.stored
	return decoded
}

// unpacked takes off any gzip.
func unpacked(in *input) (*input, error) {
	for layers := 0; in.startsWith(gzipMagic); layers++ {
		if layers == maxLayers {
			return nil, fault(0, fmt.Sprintf("the file has more than the limit of %d layers of gzip", maxLayers), "unpack it first")
		}
		in = in.through(&gunzipper{packed: in})
	}
	return in, nil
}

// gunzipper says where gzip data is at fault.
type gunzipper struct {
	packed *input
	r      *gzip.Reader
	size   int64 // unpacked so far
}

func (g *gunzipper) Read(p []byte) (n int, err error) {
	if g.r == nil {
		g.r, err = gzip.NewReader(g.packed)
	}
	if err == nil {
		n, err = g.r.Read(p)
		g.size += int64(n)
	}
	if err == nil || errors.Is(err, io.EOF) && g.r != nil || errors.Is(err, g.packed.failure()) {
		return n, err
	}
	return n, &Error{Cause: fmt.Sprintf("the gzip data is cut short or corrupt after %d unpacked bytes", g.size), Remedy: copyAgain, err: err}
}

// rest returns what is not yet consumed, so that it can be read in any order and
// more than once. Unless it lies in a file, it is copied to a temporary one.
func (s *source) rest(in *input) (*io.SectionReader, error) {
	if in.file != nil {
		read, _ := in.file.Seek(0, io.SeekCurrent) // cannot fail
		start := read - int64(len(in.data()))
		return io.NewSectionReader(in.file, start, in.file.Size()-start), nil
	}
	var size int64
	spool, err := os.CreateTemp("", "ledscope-*")
	if err == nil {
		s.cleanups = append(s.cleanups, spool.Close)
		// Where an open file can be unlinked, not even a kill leaves it behind.
		if os.Remove(spool.Name()) != nil {
			s.cleanups = append(s.cleanups, func() error { return os.Remove(spool.Name()) })
		}
		size, err = io.Copy(spool, io.LimitReader(in, maxSpool+1))
	}
	const passFile = "pass it as a plain file, not gzipped or through a pipe"
	switch {
	case in.failure() != nil:
		return nil, in.failure()
	case err != nil:
		return nil, &Error{Cause: "cannot copy the capture to a temporary file: " + reason(err), Remedy: passFile, err: err}
	case size > maxSpool:
		return nil, fault(0, fmt.Sprintf("the capture needs a temporary file beyond the limit of %d GiB", maxSpool>>30), passFile)
	}
	return io.NewSectionReader(spool, 0, size), nil
}
