package importers

import (
	"cmp"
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
	// Threshold divides low from high on every analog channel.
	Threshold Threshold
}

const (
	formatSigrokCSV = "sigrok-csv"
	formatSaleaeCSV = "saleae-csv"
	formatCSV       = "csv"
	formatSession   = "sigrok-sr"
	formatSal       = "saleae-sal"
	formatSaleaeBin = "saleae-bin"
	formatDSL       = "dsview-dsl"
	formatVCD       = "vcd"
	formatBinary    = "binary"
)

// Formats returns the ids that [Options.Format] accepts. All but "binary", the
// raw samples of sigrok-cli -O binary, are also recognised by content.
func Formats() []string {
	return []string{formatSigrokCSV, formatSaleaeCSV, formatCSV, formatSession, formatSal, formatSaleaeBin, formatDSL, formatVCD, formatBinary}
}

// Open opens a capture file, or the folder of a Saleae Logic 2 binary export. The
// source is a [logic.AnalogSource]. A fault in the file, found now or by Next, is
// an [*Error].
func Open(path string, opts Options) (logic.Source, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, inFile(path, err)
	}
	return start(&source{name: path, path: path, cleanups: []func() error{file.Close}}, file, opts)
}

// NewReader reads a capture from r, which may be a pipe: changes are returned as
// the data arrives. The name stands for r in errors. What cannot be read in one
// pass, such as an archive or voltages, is first copied to a temporary file, which
// Close removes. Close does not close r.
func NewReader(name string, r io.Reader, opts Options) (logic.Source, error) {
	return start(&source{name: name}, r, opts)
}

func start(s *source, r io.Reader, opts Options) (logic.Source, error) {
	var err error
	in := inputOf(r)
	s.file = in.meter
	if s.parser, s.info, err = s.recognise(in, opts); err != nil {
		_ = s.Close() // the first error is the one that matters
		return nil, inFile(s.name, err)
	}
	if opts.Threshold.given && !slices.ContainsFunc(s.info.Channels, func(c logic.Channel) bool { return c.Analog }) {
		s.info.Notes = append(s.info.Notes, "the threshold has no effect, since no channel is analog")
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
	case s.path != "" && isFolder(s.path):
		return s.openExportFolder(opts)
	}
	in, err := unpacked(in)
	if err != nil {
		return nil, logic.Info{}, err
	}
	// is reports whether the format is one of some, by the user's word or else by a signature.
	is := func(signature string, formats ...string) bool {
		return slices.Contains(formats, opts.Format) || opts.Format == "" && in.startsWith(signature)
	}
	switch {
	case opts.Format == formatBinary:
		return openBinary(in, opts)
	case !in.need(1):
		return nil, logic.Info{}, cmp.Or(in.failure(), error(fault(0, "the file is empty", exportAgain)))
	case is("PK\x03\x04", formatSession, formatSal, formatDSL):
		return s.openZip(in, opts)
	case is(saleaeMagic, formatSaleaeBin):
		return s.openExportFile(in, opts)
	case in.startsWith("\x7f") && in.hasAt(5, "Data save"):
		return refuse(0, "this is a .logicdata capture of Saleae Logic 1, whose layout is not public", `open it in Logic 1, use "Export Data" and choose CSV or VCD`)
	}
	switch in = asUTF8(in); {
	case in.startsWith("<?xml"):
		return refuse(0, "this is XML, such as a Kingst .kvdat or a program's settings", exportKnown)
	case opts.Format == formatVCD, opts.Format == "" && looksLikeVCD(in):
		return openVCD(in, opts)
	}
	return s.openTable(in, opts)
}

func isFolder(path string) bool {
	stat, err := os.Stat(path)
	return err == nil && stat.IsDir()
}

func (s *source) openZip(in *input, opts Options) (parser, logic.Info, error) {
	a, err := s.openArchive(in)
	switch {
	case err != nil:
		return nil, logic.Info{}, err
	case opts.Format == formatSal, opts.Format == "" && a[salMetaName] != nil:
		return openSal(a, opts)
	case opts.Format == formatDSL, opts.Format == "" && a[dslHeaderName] != nil:
		return openDSL(a, opts)
	case a["xl/workbook.xml"] != nil, a["content.xml"] != nil:
		return refuse(0, "this is a spreadsheet's own file", "save it as CSV with every decimal of the times, or use the original export")
	case opts.Format == "" && a["version"] == nil && a["metadata"] == nil:
		return refuse(0, "this zip archive is no capture of sigrok, Saleae Logic or DSView", "unpack it, and name the capture inside")
	}
	stop := make(chan struct{})
	s.cleanups = append(s.cleanups, func() error { close(stop); return nil })
	return openSession(a, opts, stop)
}

const notText = "this is neither text nor a zip archive, so it is in no known capture format"

func refuse(line int64, cause, remedy string) (parser, logic.Info, error) {
	return nil, logic.Info{}, fault(line, cause, remedy)
}
