package importers

import (
	"errors"
	"fmt"
	"io"

	"github.com/klauspost/compress/zip"
)

const (
	maxDirectory = 8 << 20 // bytes of a zip's list of members: about 130,000 of them
	maxMetadata  = 1 << 20
)

// archive is a zip file's members by name.
type archive map[string]*zip.File

// openArchive reads a zip's directory, which is at its end.
func (s *source) openArchive(in *input) (archive, error) {
	file, err := s.rest(in)
	if err != nil {
		return nil, err
	}
	limited := &limitedReaderAt{r: file, left: maxDirectory}
	directory, err := zip.NewReader(limited, file.Size())
	if limited.left < 0 {
		return nil, fault(0, fmt.Sprintf("the archive's list of members is longer than the limit of %d bytes", maxDirectory),
			"save it again with sigrok-cli, which writes fewer and larger ones")
	}
	if directory == nil {
		return nil, &Error{Cause: "this is not a whole zip archive: it is cut short or corrupt", Remedy: copyAgain, err: err}
	}
	limited.lifted = true
	members := make(archive, len(directory.File))
	for _, member := range directory.File {
		members[member.Name] = member
	}
	return members, nil
}

func missingMember(name string) error {
	return fault(0, "member "+quote(name)+" is missing from the archive", copyAgain)
}

func corruptMember(member *zip.File, err error) error {
	return fault(0, fmt.Sprintf("member %s of the archive is corrupt (%s)", quote(member.Name), reason(err)), copyAgain)
}

// limitedReaderAt bounds how much the zip package reads, and so keeps in memory,
// until the limit is lifted.
type limitedReaderAt struct {
	r      io.ReaderAt
	left   int
	lifted bool
}

func (l *limitedReaderAt) ReadAt(p []byte, offset int64) (int, error) {
	if !l.lifted {
		if l.left -= len(p); l.left < 0 {
			return 0, zip.ErrFormat
		}
	}
	return l.r.ReadAt(p, offset)
}

// text returns a small member whole.
func (a archive) text(name string) (string, error) {
	r := &memberReader{members: []*zip.File{a[name]}}
	data, err := io.ReadAll(io.LimitReader(r, maxMetadata+1))
	if len(data) > maxMetadata {
		return "", fault(0, fmt.Sprintf("member %s is longer than the limit of %d bytes", quote(name), maxMetadata), copyAgain)
	}
	return string(data), err
}

// memberReader reads members one after another, and names the one at fault.
type memberReader struct {
	members []*zip.File
	current io.ReadCloser
}

func (m *memberReader) Read(p []byte) (n int, err error) {
	for n == 0 && len(m.members) > 0 {
		if m.current == nil {
			m.current, err = m.members[0].Open()
		}
		// Inflating gives 32 KiB at a time. A file never makes us wait, so go on.
		for err == nil && n < len(p) {
			var more int
			more, err = m.current.Read(p[n:])
			n += more
		}
		if err == nil {
			return n, nil
		}
		if !errors.Is(err, io.EOF) || m.current == nil {
			return n, corruptMember(m.members[0], err)
		}
		err = m.current.Close()
		m.members, m.current = m.members[1:], nil
		if err != nil {
			return n, err
		}
	}
	if n == 0 {
		return 0, io.EOF
	}
	return n, nil
}
