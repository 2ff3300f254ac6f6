package importers

import (
	"compress/gzip"
	"encoding/binary"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

// packed joins strings and numbers, little-endian. An int is 8 bytes.
func packed(values ...any) string {
	var data []byte
	for _, value := range values {
		switch v := value.(type) {
		case string:
			data = append(data, v...)
		case int:
			data = binary.LittleEndian.AppendUint64(data, uint64(v))
		default:
			data, _ = binary.Append(data, binary.LittleEndian, v)
		}
	}
	return string(data)
}

func gzipped(text string) string {
	var file strings.Builder
	w, _ := gzip.NewWriterLevel(&file, gzip.NoCompression)
	_, _ = w.Write([]byte(text))
	_ = w.Close()
	return file.String()
}

func exported(version, kind int32, body ...any) string {
	return packed("<SALEAE>", version, kind, packed(body...))
}

var (
	digitalV0 = exported(0, 0, uint32(1), -2e-9, 9e-9, 2, 3e-9, 5e-9)
	analogV0  = exported(0, 1, -2e-9, 2_000_000_000, 4, 7, pulse)
)

var binaryExports = []example{
	{name: "version 0", file: digitalV0, want: "saleae-bin Channel 0 0 Hz: [-2=1 3=0 5=1 9]"},
	{name: "version 1, with a join and a gap", file: exported(1, 0, 3,
		uint32(0), 1e9, 0.0, 4e-9, 1, 2e-9,
		uint32(0), 1e9, 4e-9, 6e-9, 0,
		uint32(1), 1e9, 10e-9, 12e-9, 1, 11e-9), want: "saleae-bin Channel 0 1 GHz: [0=0 2=1 4=0 6] [10=1 11=0 12]"},
	{name: "analog", file: analogV0, want: "saleae-bin Channel 0 500 MHz: [-2=0 4=1 10=0 10]"},
	{name: "cut", file: digitalV0[:55], want: "saleae-bin Channel 0 0 Hz: [-2=1 3=0 f: the file is cut short at byte 55; " + exportAgain},
	{name: "cut analog", file: analogV0[:55], want: "f: the file is cut short at byte 55; " + exportAgain},
	{name: "backwards", file: exported(0, 0, uint32(1), 0.0, 9e-9, 2, 5e-9, 3e-9),
		want: "saleae-bin Channel 0 0 Hz: [0=1 5=0 f: time runs backwards at byte 52, from 5 ns to 3 ns; " + exportAgain},
	{name: "no time", file: exported(0, 0, uint32(1), math.NaN()), want: "saleae-bin Channel 0 0 Hz: f: the time at byte 20 is " + beyondSpan + "; " + exportAgain},
	{name: "new version", file: exported(2, 0), want: "f: a binary export of version 2 and type 0 is not known; " + exportRawCSV},
	{name: "out of a .sal", file: exported(1, 100), want: "f: this is one member of a .sal capture; pass the .sal itself"},
}

// salMember is a channel at 1 GHz that is not trimmed.
func salMember(version int32, blocks ...string) string {
	return exported(version, 100, "\x01", 1e9, 0, 0.0, "\x00\x00", len(blocks), strings.Join(blocks, ""))
}

func salBlock(begin, end int, level uint16, runs string) string {
	return packed(begin, end, level, len(runs), runs)
}

func oneChannelSal(member string) string { return zipped("meta.json", "{}", "digital-3.bin", member) }

const triggeredMeta = `{"data":{"digitalTriggerTime":5e-9,"timeManager":{"t0":{"type":"trigger"}},
	"rowsSettings":[{"name":"V","type":"Analog"},{"name":"SCL","type":"Digital"},{"name":"SDA","type":"Digital"}]}}`

var (
	twoBlocks = []string{salBlock(0, 825, 1, "\x46\x36\x01"), salBlock(825, 830, 0, "\x01\x02")} // 46 36 is 823
	oldBlock  = packed(0, 830, 830, 1_000_000_000, 1, 3, "\x06\x46\x36", 1, 0, 0, uint32(1))
)

const (
	dslHeader  = "[version]\nversion=2\n[header]\nsamplerate=1 GHz\ntotal samples=10\ntotal blocks=1\nprobe0=A\n"
	salCorrupt = `f: member "digital-3.bin" of the archive is cut short or corrupt after byte 51; ` + copyAgain
)

var nativeFiles = []example{
	{name: "sal", file: zipped("meta.json", triggeredMeta, "digital-0.bin", salMember(2, twoBlocks...), "digital-1.bin", salMember(1, oldBlock)),
		want: "saleae-sal SCL,SDA 1 GHz: [-5=3 2=1 818=0 822=1 824]"},
	{name: "sal, trimmed", file: oneChannelSal(exported(2, 100, "\x01", 1e9, 0, 0.0, "\x01", 800, "\x01", 826, 2, twoBlocks[0], twoBlocks[1])),
		want: "saleae-sal Channel 3 1 GHz: [800=1 823=0 826]"},
	{name: "sal with a gap", file: oneChannelSal(salMember(2, salBlock(0, 2, 1, "\x01"), salBlock(5, 7, 0, "\x01"))), want: "saleae-sal Channel 3 1 GHz: [0=1 1] [5=0 6]"},
	{name: "sal version 3", file: oneChannelSal(salMember(3)),
		want: `f: member "digital-3.bin" has version 3 and type 100, and only versions 1 and 2 of type 100 are known; ` + exportRawCSV},
	{name: "sal runs too short", file: oneChannelSal(salMember(2, salBlock(0, 9, 1, "\x01"))), want: "saleae-sal Channel 3 1 GHz: [0=1 " + salCorrupt},
	{name: "sal runs too long", file: oneChannelSal(salMember(2, salBlock(0, 1, 1, "\x01"))), want: "saleae-sal Channel 3 1 GHz: " + salCorrupt},
	{name: "sal backwards", file: oneChannelSal(salMember(2, salBlock(5, 7, 1, "\x01"), salBlock(0, 2, 0, "\x01"))),
		want: `saleae-sal Channel 3 1 GHz: [5=1 f: time runs backwards at byte 78 of member "digital-3.bin"; ` + copyAgain},
	{name: "sal huge block", file: oneChannelSal(salMember(2, packed(0, 9, uint16(0), 1<<30))),
		want: `saleae-sal Channel 3 1 GHz: f: the block at byte 51 of member "digital-3.bin" is longer than the limit of 16777216 bytes; ` + exportRawCSV},
	{name: "sal lost a member", file: zipped("meta.json", `{"binData":[{"file":"./digital-2.bin"}]}`), want: `f: member "digital-2.bin" is missing from the archive; ` + copyAgain},
	{name: "unselected channels are not read", file: zipped("meta.json", "{}", "digital-0.bin", salMember(2, "junk"), "digital-1.bin", salMember(1, oldBlock)), channels: []int{1},
		want: "saleae-sal Channel 0,Channel 1 1 GHz: [0=1 7=0 829]"},

	{name: "dsl", file: zipped("header", dslHeader, "L-0/0", "\x0e\xf9"), want: "dsview-dsl A 1 GHz: [0=0 1=1 4=0 8=1 9=0 9]"},
	{name: "dsl cut", file: zipped("header", dslHeader, "L-0/0", "\x00"), want: `dsview-dsl A 1 GHz: [0=0 f: channel "A" ends after 8 of its 10 samples; ` + copyAgain},
	{name: "dsl lost a block", file: zipped("header", dslHeader), want: `f: member "L-0/0" is missing from the archive; ` + copyAgain},
	{name: "dsl version 1", file: zipped("header", "[header]"), want: `f: the capture has version "1", and only 2 and 3 are known; ` + exportDSView},
	{name: "dsl of a scope", file: zipped("header", dslHeader+"device mode=1"), want: "f: the capture was not taken in logic analyzer mode; " + exportDSView},
}

var gzipFiles = []example{
	{name: "table", file: gzipped(cleanTable), want: cleanResult},
	{name: "joined", file: gzipped(cleanTable[:20]) + gzipped(cleanTable[20:]), want: cleanResult},
	{name: "twice", file: gzipped(gzipped(digitalV0)), want: binaryExports[0].want},
	{name: "archive", file: gzipped(nativeFiles[0].file), want: nativeFiles[0].want},
	{name: "voltages", file: gzipped(scopeTables[0].file), want: scopeTables[0].want},
	{name: "raw samples", file: gzipped("\x00\x01"), opts: Options{Format: formatBinary}, want: "binary 0,1,2,3,4,5,6,7 untimed: [0=0 1=1 1]"},
	{name: "too deep", file: gzipped(gzipped(gzipped(cleanTable))), want: "f: the file has more than the limit of 2 layers of gzip; unpack it first"},
	{name: "cut", file: gzipped(cleanTable)[:15+31], want: "csv A,B 0 Hz: [0=1 1500=0 f: the gzip data is cut short or corrupt after 31 unpacked bytes; " + copyAgain},
	{name: "cut header", file: gzipped(cleanTable)[:5], want: "f: the gzip data is cut short or corrupt after 0 unpacked bytes; " + copyAgain},
	{name: "wrong checksum", file: strings.Replace(gzipped(digitalV0), "EAE>\x00", "EAE>\x01", 1), want: "f: the gzip data is cut short or corrupt after 60 unpacked bytes; " + copyAgain},
}

func TestSaleaeBinaryExports(t *testing.T) { checkExamples(t, binaryExports) }
func TestNativeFiles(t *testing.T)         { checkExamples(t, nativeFiles) }
func TestGzip(t *testing.T)                { checkExamples(t, gzipFiles) }

func TestExportFolder(t *testing.T) {
	folder := t.TempDir()
	check := func(name, want, says string) {
		t.Helper()
		if got := readFile(filepath.Join(folder, name), Options{}); got.String() != want || !strings.Contains(got.says(), says) {
			t.Errorf("%s: got %v (%s)\nwant %s (%s)", name, got, got.says(), want, says)
		}
	}
	add := func(name, content string) {
		if err := os.WriteFile(filepath.Join(folder, name), []byte(content), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	check("", folder+": this is a folder, and not a Logic 2 binary export with its digital_N.bin; name the capture file itself", "")
	add("digital_2.bin", digitalV0)
	add("digital_10.bin.gz", gzipped(exported(0, 0, uint32(0), -2e-9, 9e-9, 1, 3e-9)))
	add("analog_2.bin", analogV0)
	add("renamed.bin", digitalV0)
	const all = "saleae-bin Channel 2,Channel 10,Channel 2-Analog 0 Hz: [-2=1 3=2 4=6 5=7 9]"
	check("", all, "Channel 2-Analog 1.5 V")
	check("digital_2.bin", all, "all 3 in this folder are read")
	check("renamed.bin", binaryExports[0].want, "")
	add("digital_3.bin", "<SALEAE>")
	check("digital_2.bin", filepath.Join(folder, "digital_3.bin")+": the file is cut short at byte 8; "+exportAgain, "")
}
