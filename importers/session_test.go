package importers

import (
	"archive/zip"
	"io"
	"slices"
	"strings"
	"testing"
)

// zipped stores names and contents in turn, uncompressed so that tests can damage them.
func zipped(members ...string) string {
	var file strings.Builder
	archive := zip.NewWriter(&file)
	for member := range slices.Chunk(members, 2) {
		w, _ := archive.CreateHeader(&zip.FileHeader{Name: member[0]})
		_, _ = io.WriteString(w, member[1])
	}
	_ = archive.Close()
	return file.String()
}

func session(keys string, data ...string) string {
	return zipped(append([]string{"version", "2", "metadata", "[global]\nunitsize=9\n[device 1]\ncapturefile=logic-1\n" + keys}, data...)...)
}

const oneProbe = "unitsize=1\nprobe1=A\nsamplerate=1 GHz\n"

var pulse = packed([]float32{0, 0, 0, 3, 3, 3, 0})

var sessions = []example{
	{name: "padded keys, probes past the sample", file: session(" unitsize = 1\r\ntotal probes = 32\nsamplerate = 1.5MHz\nprobe1 = A\n trigger1 = 0\nprobe9 = B", "logic-1", "\x00\x00\x00\x01"),
		want: "sigrok-sr A 1.5 MHz: [0=0 2000=1 2000]"},
	{name: "gaps, twins and a sample across members", file: session("unitsize=5\nprobe2=A\nprobe40=A\nsamplerate=2 mHz", "logic-1-2", "\x00\x00\x80", "logic-1-1", "\x02\x00\x00\x00\x00\x01\x00"),
		want: "sigrok-sr A,A 2 MHz: [0=1 500=2 500]"},
	{name: "zero rate", file: session("unitsize=1\nprobe1=A\nsamplerate=0 Hz", "logic-1", "\x00\x01"), want: "sigrok-sr A untimed: [0=0 1=1 1]"},
	{name: "rate overridden", file: session(oneProbe, "logic-1", "\x00\x01"), opts: Options{Rate: 1e6}, want: "sigrok-sr A 1 MHz: [0=0 1000=1 1000]"},
	{name: "binary", file: "\x00\x01\x00\x01\x01\x00", opts: Options{Format: "binary", UnitSize: 2, Rate: 1e6}, channels: []int{8, 0},
		want: "binary 0,1,2,3,4,5,6,7,8,9,10,11,12,13,14,15 1 MHz: [0=1 2000=2 2000]"},

	{name: "cut archive", file: session(oneProbe, "logic-1", "\x00\x01")[:150], want: "f: this is not a whole zip archive: it is cut short or corrupt; copy or save the capture again"},
	{name: "corrupt member", file: strings.Replace(session(oneProbe, "logic-1-1", "\x00\x01", "logic-1-2", "qqqq"), "qqqq", "qqqs", 1),
		want: `sigrok-sr A 1 GHz: [0=0 1=1 f: member "logic-1-2" of the archive is corrupt (zip: checksum error); copy or save the capture again`},
	{name: "missing member", file: session(oneProbe, "logic-1-1", "\x00", "logic-1-3", "\x01"), want: `f: member "logic-1-2" is missing from the archive; copy or save the capture again`},
	{name: "half a sample", file: session("unitsize=2\nprobe1=A", "logic-1", "\x01\x00\x00"),
		want: "sigrok-sr A untimed: [0=1 f: the data ends after 1 of the 2 bytes of sample 1; check the unit size, or copy or save the capture again"},
	{name: "no samples", file: session(oneProbe, "logic-1", ""), want: "sigrok-sr A 1 GHz: f: the capture has no samples; export the capture again"},
	{name: "other zip", file: zipped("a.txt", "a"), want: "f: this zip archive is no capture of sigrok, Saleae Logic or DSView; unpack it, and name the capture inside"},
	{name: "new version", file: zipped("version", "3", "metadata", ""), want: `f: the session has version "3", and only 1 and 2 are known; export it as VCD or CSV`},
	{name: "no channel", file: zipped("version", "2", "metadata", "[device 1]"), want: "f: the session has no enabled channel; enable the bus's channels and capture it again"},
	{name: "spreadsheet", file: zipped("xl/workbook.xml", ""), want: "f: this is a spreadsheet's own file; save it as CSV with every decimal of the times, or use the original export"},
	{name: "analog only", file: zipped("version", "2", "metadata", "[device 1]\nsamplerate=1 GHz\nanalog1=V", "analog-1-1-1", pulse[:9], "analog-1-1-2", pulse[9:]),
		want: "sigrok-sr V 1 GHz: [0=0 3=1 6=0 6]", says: "analog thresholds: V 1.5 V; --threshold sets another"},
	{name: "analog and logic", file: session(oneProbe+"analog2=V", "logic-1", "\x01\x00\x00\x01\x01\x01\x01", "analog-1-2-1", pulse), channels: []int{1, 0},
		want: "sigrok-sr A,V 1 GHz: [0=2 1=0 3=3 6=2 6]"},
	{name: "half an analog sample", file: session(oneProbe+"analog2=V", "logic-1", "\x00", "analog-1-2-1", pulse[:6]), channels: []int{1},
		want: `sigrok-sr A,V 1 GHz: [0=0 f: channel "V" ends inside sample 1; ` + copyAgain},
	{name: "bad unit size", file: session("unitsize=0"), want: `f: the session's unitsize is "0", not a number from 1 to 128; copy or save the capture again`},
	{name: "bad rate", file: session("unitsize=1\nsamplerate=fast"), want: `f: the session's samplerate "fast" is not a rate; pass the right one, e.g. --samplerate 24MHz`},
	{name: "huge metadata", file: session(strings.Repeat("\n", maxMetadata)), want: `f: member "metadata" is longer than the limit of 1048576 bytes; copy or save the capture again`},
	{name: "unknown format", file: "0", opts: Options{Format: "wav"}, want: `f: "wav" is not a capture format; use one of sigrok-csv, saleae-csv, csv, sigrok-sr, saleae-sal, saleae-bin, dsview-dsl, vcd, binary`},
}

func TestSessions(t *testing.T) { checkExamples(t, sessions) }

// The file was saved once and stays as it is, so that what users have saved stays readable.
func TestSavedSessionOfFormat1(t *testing.T) {
	got := readFile("testdata/saved_format1.sr", Options{})
	if want := "sigrok-sr SCL,SDA 1 MHz: [-2500=3 -500=1 1500=0 2500] [4997500=2 4999500=3 5000500]"; got.String() != want || got.says() != "the sampler ran slow" {
		t.Fatalf("got  %v (%s)\nwant %s", got, got.says(), want)
	}
}

func TestSamplesPastTheTimeLimit(t *testing.T) {
	got := read(strings.NewReader(strings.Repeat("\x00", 9_300_000)), Options{Format: "binary", Rate: 1}, 0)
	if want := "f: sample 9223372 is beyond the 106 days that a capture may span; " + exportShorter; got.err == nil || got.err.Error() != want {
		t.Fatalf("got %v, want %s", got.err, want)
	}
}
