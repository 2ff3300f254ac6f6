package importers

import (
	"fmt"
	"io"
	"os"
	"slices"
	"strings"

	"github.com/ledscope/ledscope/logic"
)

// Options holds what a capture may not say for itself. The zero value is ready for use.
type Options struct {
	// Rate sets or overrides the time base of a format that counts samples, and
	// leaves real timestamps alone. Info.Rate reports it, except for rows that
	// are not evenly spaced and have lost their times: those stay untimed.
	Rate logic.Rate
	// Format is one of [Formats], or empty to go by the content.
	Format string
	// UnitSize is the bytes per sample of the "binary" format; 0 means 1.
	UnitSize int
}

const (
	formatSigrokCSV = "sigrok-csv"
	formatSaleaeCSV = "saleae-csv"
	formatCSV       = "csv"
	formatSession   = "sigrok-sr"
	formatVCD       = "vcd"
	formatBinary    = "binary"
)

// Formats returns the ids that [Options.Format] accepts. All but "binary", the
// raw samples of sigrok-cli -O binary, are also recognised by content.
func Formats() []string {
	return []string{formatSigrokCSV, formatSaleaeCSV, formatCSV, formatSession, formatVCD, formatBinary}
}

// Open opens a capture file. A fault in the file, found now or by Next, is an [*Error].
func Open(path string, opts Options) (logic.Source, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, inFile(path, err)
	}
	return start(&source{name: path, file: file, cleanups: []func() error{file.Close}}, file, opts)
}

// NewReader reads a capture from r, which may be a pipe: changes are returned as
// the data arrives. The name stands for r in errors. An archive is first copied
// to a temporary file, which Close removes. Close does not close r.
func NewReader(name string, r io.Reader, opts Options) (logic.Source, error) {
	return start(&source{name: name}, r, opts)
}

func start(s *source, r io.Reader, opts Options) (logic.Source, error) {
	var err error
	if s.parser, s.info, err = s.recognise(newInput(r), opts); err != nil {
		_ = s.Close() // the first error is the one that matters
		return nil, inFile(s.name, err)
	}
	return s, nil
}

// recognise reads as far as it must to know the format and the channels.
func (s *source) recognise(in *input, opts Options) (parser, logic.Info, error) {
	switch {
	case opts.Format != "" && !slices.Contains(Formats(), opts.Format):
		return refuse(0, quote(opts.Format)+" is not a capture format", "use one of "+strings.Join(Formats(), ", "))
	case opts.Rate < 0 || opts.Rate > logic.Rate(logic.Second):
		return refuse(0, fmt.Sprintf("%v is not a usable sample rate", opts.Rate), "pass one from 1 Hz to 1000 GHz")
	case opts.Format == formatBinary:
		return openBinary(in, opts)
	case !in.need(1):
		if err := in.failure(); err != nil {
			return nil, logic.Info{}, err
		}
		return refuse(0, "the file is empty", exportAgain)
	case opts.Format == formatSession, opts.Format == "" && in.startsWith("PK\x03\x04"):
		archive, err := s.openArchive(in)
		if err != nil {
			return nil, logic.Info{}, err
		}
		return openSession(archive, opts)
	case in.startsWith("\x1f\x8b"):
		return refuse(0, "the file is compressed with gzip", "unpack it first")
	}
	in = asUTF8(in)
	if opts.Format == formatVCD || opts.Format == "" && looksLikeVCD(in) {
		return openVCD(in, opts)
	}
	return openTable(in, opts)
}

const notText = "this is neither text nor a zip archive, so it is in no known capture format"

func refuse(line int64, cause, remedy string) (parser, logic.Info, error) {
	return nil, logic.Info{}, fault(line, cause, remedy)
}
