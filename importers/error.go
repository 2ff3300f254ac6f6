package importers

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"strconv"
	"strings"
	"unicode"
)

// Error reports a capture that cannot be read.
type Error struct {
	File   string
	Line   int64  // from 1, or 0 if the fault is on no line
	Cause  string // what is wrong
	Remedy string // what the user can do about it
	err    error
}

// Error returns one line: "file:line: cause; remedy".
func (e *Error) Error() string {
	place := e.File
	if strings.ContainsFunc(place, unicode.IsControl) {
		place = strconv.Quote(place)
	}
	if e.Line > 0 {
		place += ":" + strconv.FormatInt(e.Line, 10)
	}
	return place + ": " + e.Cause + "; " + e.Remedy
}

// Unwrap returns the error of the underlying file or reader, if there was one.
func (e *Error) Unwrap() error { return e.err }

// Remedies that several faults share.
const (
	exportAgain   = "export the capture again"
	copyAgain     = "copy or save the capture again"
	exportShorter = "check the sample rate, or export a shorter stretch"
	exportFewer   = "export fewer channels"
	exportKnown   = "export the raw digital channels as CSV, VCD or a sigrok session"
	exportOrName  = exportKnown + ", or for raw samples pass --input-format binary"
)

const beyondSpan = "beyond the 106 days that a capture may span"

// fault makes an Error whose File is filled in on its way out of the package.
func fault(line int64, cause, remedy string) *Error {
	return &Error{Line: line, Cause: cause, Remedy: remedy}
}

func cutShort(line int64, text []byte) error {
	return fault(line, "the last line is cut short at "+quote(text), "remove it, or "+exportAgain)
}

func neverKnown(name string) error {
	return fault(0, "channel "+quote(name)+" never has a level", "choose another with --map")
}

func neverTogether() error {
	return fault(0, "the chosen channels never all have a level at once", "leave out the one that is X with --map")
}

// inFile names the file in err, unless it has one, and gives an error from outside the same form.
func inFile(name string, err error) error {
	e, ok := errors.AsType[*Error](err)
	if !ok {
		e = &Error{Cause: "cannot read: " + reason(err), Remedy: "check the path and the file", err: err}
	}
	e.File = cmp.Or(e.File, name)
	return e
}

// reason is err's text without the path, which an Error already gives.
func reason(err error) string {
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		err = pathErr.Err
	}
	return err.Error()
}

// quote makes a file's text safe and short enough for a message.
func quote[Text string | []byte](text Text) string {
	const maxRunes = 40
	runes := []rune(decodeText([]byte(text)))
	if len(runes) > maxRunes {
		return fmt.Sprintf("%q...", string(runes[:maxRunes]))
	}
	return strconv.Quote(string(runes))
}
