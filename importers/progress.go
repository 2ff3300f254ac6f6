package importers

import (
	"io"
	"sync/atomic"
)

// meteredFile counts the bytes that are read from a file.
type meteredFile struct {
	io.ReaderAt
	size int64
	read atomic.Int64
}

func (f *meteredFile) ReadAt(p []byte, offset int64) (int, error) {
	n, err := f.ReaderAt.ReadAt(p, offset)
	f.read.Add(int64(n))
	return n, err
}

// Progress implements [logic.Progresser].
func (s *source) Progress() (float64, bool) {
	if s.file == nil || s.file.size == 0 {
		return 0, false
	}
	return min(float64(s.file.read.Load())/float64(s.file.size), 1), true
}
