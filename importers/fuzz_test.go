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
	piped := read(trickle{bytes.NewReader(file), bufferSize}, opts)
	for _, got := range []result{piped, read(bytes.NewReader(file), opts)} {
		if err := got.breach(); err != nil {
			t.Fatalf("%v in %v", err, got)
		}
		if _, ok := errors.AsType[*Error](got.err); got.err != nil && (!ok || strings.ContainsAny(got.err.Error(), "\r\n\x1b")) {
			t.Fatalf("malformed error %q", got.err)
		}
		if i := slices.IndexFunc(got.slopes, func(s logic.Slope) bool { return !got.info.Channels[s.Line].Analog }); i >= 0 {
			t.Fatalf("slope %+v on a digital channel", got.slopes[i])
		}
	}
	if slow := readGeneral(trickle{bytes.NewReader(file), 13}, opts); slow.String() != piped.String() {
		t.Fatalf("fast    %v\ngeneral %v", piped, slow)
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
	fuzzFiles(f, "", slices.Concat(savedTables, saleaeTables, sigrokTables, badTables, userReports))
}

func FuzzScope(f *testing.F)        { fuzzFiles(f, "", scopeTables) }
func FuzzGzip(f *testing.F)         { fuzzFiles(f, "", gzipFiles) }
func FuzzSaleaeBinary(f *testing.F) { fuzzFiles(f, formatSaleaeBin, binaryExports) }

func FuzzVCD(f *testing.F)     { fuzzFiles(f, formatVCD, dumps) }
func FuzzArchive(f *testing.F) { fuzzFiles(f, formatSession, sessions) }

// FuzzSession, like FuzzSal and FuzzDSL, gets past the checksums, which stop nearly all of FuzzArchive's changes.
func FuzzSession(f *testing.F) {
	f.Add(oneProbe, "\x00\x01\x01")
	f.Add("unitsize=9\nprobe72=A\nsamplerate=1 Hz", strings.Repeat("\x80\x00", 18))
	f.Add(oneProbe+"analog2=V", pulse)
	f.Fuzz(func(t *testing.T, keys, data string) {
		checkAnyInput(t, []byte(session(keys, "logic-1-1", data, "analog-1-2-1", data)), Options{})
	})
}

func FuzzSal(f *testing.F) {
	f.Add(triggeredMeta, salMember(2, twoBlocks...), salMember(1, oldBlock))
	f.Fuzz(func(t *testing.T, meta, first, second string) {
		checkAnyInput(t, []byte(zipped("meta.json", meta, "digital-0.bin", first, "digital-1.bin", second)), Options{})
	})
}

func FuzzDSL(f *testing.F) {
	f.Add(dslHeader+"probe1=B", "\x0f\x01", "\xf1\x03")
	f.Fuzz(func(t *testing.T, header, first, second string) {
		checkAnyInput(t, []byte(zipped("header", header, "L-0/0", first, "L-1/0", second)), Options{})
	})
}

func FuzzBinary(f *testing.F) {
	f.Add([]byte("\x00\x01\x01\x01\x01\x01\x01\x01\x01\x01\x01\x02"), 3)
	f.Fuzz(func(t *testing.T, file []byte, unitSize int) {
		checkAnyInput(t, file, Options{Format: formatBinary, UnitSize: unitSize})
	})
}
