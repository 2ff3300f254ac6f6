package importers

import (
	"fmt"
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode"
)

func inUTF16(order unicode.Endianness, mark unicode.BOMPolicy, text string) string {
	encoded, _ := unicode.UTF16(order, mark).NewEncoder().String(text)
	return encoded
}

const (
	cleanTable   = "Time,A,B\n0,1,0\n0.0000015,0,0\n0.000002,0,1\n0.000003,0,1\n"
	cleanChanges = " 0 Hz: [0=1 1500=0 2000=2 3000]"
	cleanResult  = "csv A,B" + cleanChanges
)

func relabel(labels string) string { return strings.Replace(cleanTable, "Time,A,B", labels, 1) }

var savedTables = []example{
	{name: "clean", file: cleanTable, want: cleanResult},
	{name: "no last newline", file: strings.TrimSpace(cleanTable), want: cleanResult},
	{name: "byte-order mark", file: "\ufeff" + cleanTable, want: cleanResult},
	{name: "UTF-16LE", file: inUTF16(unicode.LittleEndian, unicode.UseBOM, cleanTable), want: cleanResult},
	{name: "UTF-16BE", file: inUTF16(unicode.BigEndian, unicode.UseBOM, cleanTable), want: cleanResult},
	{name: "UTF-16 unmarked", file: inUTF16(unicode.LittleEndian, unicode.IgnoreBOM, cleanTable), want: cleanResult},
	{name: "GBK", file: relabel("Time,\xca\xb1\xd6\xd3,B"), want: "csv 时钟,B" + cleanChanges},
	{name: "Windows-1252", file: relabel("Time,Donn\xe9es,B"), want: "csv Données,B" + cleanChanges},
	{name: "control characters", file: relabel("Time,\x1b[2JA,B"), want: "csv [2JA,B" + cleanChanges},
	{name: "CR", file: strings.ReplaceAll(cleanTable, "\n", "\r"), want: cleanResult},
	{name: "CRLF", file: strings.ReplaceAll(cleanTable, "\n", "\r\n"), want: cleanResult},
	{name: "tabs", file: strings.ReplaceAll(cleanTable, ",", "\t"), want: cleanResult},
	{name: "spaces", file: strings.ReplaceAll(cleanTable, ",", "  "), want: cleanResult},
	{name: "padding", file: strings.ReplaceAll(cleanTable, ",", " ,\t"), want: cleanResult},
	{name: "trailing commas", file: strings.ReplaceAll(cleanTable, "\n", ",,\n"), want: cleanResult},
	{name: "empty rows", file: strings.ReplaceAll(cleanTable, "\n", "\n\n,,\n"), want: cleanResult},
	{name: "titles", file: "Bench 3\n2026\nBoard,rev B,left\nRun,1\n# remark\n" + cleanTable, want: cleanResult},
	{name: "decimal commas", file: strings.NewReplacer(",", ";", ".", ",").Replace(cleanTable), want: cleanResult},
	{name: "unquoted decimal commas", file: "Time(s), A, B\n0,1,0\n1,5e-06,0,0\n2e-06,0,1\n0,000003,0,1\n", want: cleanResult},
	{name: "quotes", file: `"TIME","A, ""x""",B"` + "\n\"0\",\"1\",\"0\"\n\"1,5E-6\",\"0\",\"0\"\n", want: `csv A, "x",B" 0 Hz: [0=1 1500=0 1500]`},
	{name: "unit in the header", file: "Time (\xb5s),A,B\n0,1,0\n1.5,0,0\n2,0,1\n3,0,1\n", want: cleanResult},
	{name: "unit after the label", file: "time_ns,A,B\n0,1,0\n1500,0,0\n2000,0,1\n3000,0,1\n", want: cleanResult},
	{name: "foreign label", file: "Zeit [ms],A,B\n0,1,0\n0.0015,0,0\n0.002,0,1\n0.003,0,1\n", want: cleanResult},
	{name: "units in the cells", file: "Times;A;B\n0 ns;1;0\n1.5µs;0;0\n0.002 000 ms;0;1\n3 US;0;1\n", want: cleanResult},
	{name: "time last, float levels", file: "A,B,Time\n1.000000,0.000000,-52.43 us\n0.000000,0.000000,1 us\n", want: "csv A,B 0 Hz: [-52430=1 1000=0 1000]"},
	{name: "no header", file: strings.TrimPrefix(cleanTable, "Time,A,B\n"), want: "csv 0,1" + cleanChanges},
	{name: "numbered channels", file: relabel("Time,0,1"), want: "csv 0,1" + cleanChanges},
	{name: "a rate leaves real times alone", file: cleanTable, opts: Options{Rate: 2e6}, want: "csv A,B 2 MHz: [0=1 1500=0 2000=2 3000]"},
	{name: "sample numbers", file: "Sample,A\n-2,0\n0,1\n7,0\n", opts: Options{Rate: 1e6}, want: "csv A 1 MHz: [-2000=0 0=1 7000=0 7000]"},
	{name: "a column of remarks", file: "Time [ns],A,Note\n1,0,\n2,1,start\n", want: "csv A 0 Hz: [1=0 2=1 2]", says: `columns without levels are passed over: "Note"`},
	{name: "an empty column", file: "Time [ns],A,B\n1,0,\n2,1,\n", want: "csv A 0 Hz: [1=0 2=1 2]", says: `columns without levels are passed over: "B"`},
	{name: "a zone without its colon", file: "Time,A\n2026-01-30T14:06:09.000000001+0100,1\n2026-01-30T13:06:09.000000003+0000,0\n", want: "csv A 0 Hz: [0=1 2=0 2]"},
	{name: "a column of differences", file: "Time [ns],A,Gap\n1,0,0.001\n2,1,0.001\n9,0,0.007\n", want: "csv A,Gap 0 Hz: [1=0 2=1 9=0 9]",
		says: "analog thresholds: none for Gap (no logic swing); --threshold sets another"},
	{name: "no times", file: "A,B\n1,0\n1,0\n0,1\n", want: "csv A,B untimed: [0=1 2=2 2]"},
	{name: "no times, rate in a title", file: "Sample rate: 2e+06Hz\nA,B\n1,0\n1,0\n0,1\n", want: "csv A,B 2 MHz: [0=1 1000=2 1000]"},
	{name: "whole times in no unit", file: "Time,A\n0,0\n20,1\n", want: "csv A untimed: [0=0 20=1 20]"},
}

const packedChannels = "saleae-csv Channel 0,Channel 1,Channel 2,Channel 3,Channel 4,Channel 5,Channel 6,Channel 7," +
	"Channel 8,Channel 9,Channel 10,Channel 11,Channel 12,Channel 13,Channel 14,Channel 15 0 Hz: "

const roundedRows = "Time [us],A,B\n0,1,1\n1,1,0\n1,0,0\n2,1,0\n2,0,0\n3,0,0\n"

var saleaeTables = []example{
	{name: "Logic 1 rounds to picoseconds", file: "Time[s], Channel 0\n-0.000000041666667, 0\n0.000000041666667, 1\n0.000000083333333, 0\n0.000000166666667, 1\n",
		want: "saleae-csv Channel 0 0 Hz: [-41.667=0 41.667=1 83.333=0 166.667=1 166.667]"},
	{name: "dates", file: "Time [s],A\n2026-01-30T23:59:59.999999990+01:00,1\n2026-01-30T23:59:59.999999999+01:00,0\n2026-01-30T23:00:00.000000015+00:00,0\n",
		want: "saleae-csv A 0 Hz: [0=1 9=0 25]"},
	{name: "a step drawn as two rows", file: "Time [s],A\n0.0,1\n0.0,0\n0.1,0\n0.1,1\n0.2,1\n", stored: true,
		want: "saleae-csv A 0 Hz: [0=0 100000000=1 200000000]"},
	{name: "sample numbers, tabs", file: "Sample\t Channel 0\n0\t 0\n1\t 0\n2\t 1\n", opts: Options{Rate: 1e6}, want: "csv Channel 0 1 MHz: [0=0 2000=1 2000]"},
	{name: "packed hex", file: "Time[s], Data[Hex]\n0.000000000, 10\n0.000000001, 1e5\n0.000000002, 0x8000\n", channels: []int{4, 0, 15}, want: packedChannels + "[0=1 1=2 2=4 2]"},
	{name: "packed decimal", file: "Time[s], Data[Dec]\n0.000000000, 10\n0.000000001, 1\n", want: packedChannels + "[0=10 1=1 1]"},
	{name: "packed binary", file: "Time[s], Data[Binary]\n0.000000000, 10\n0.000000001, 0b 0001 0001\n", want: packedChannels + "[0=2 1=17 1]"},
	{name: "packed too wide", file: "Time[s], Data[Hex]\n0.0, 10000\n", want: packedChannels + `f:2: "10000" (column 2) is not a 16-bit number in base 16; ` + fixRow},
	{name: "packed characters", file: "Time[s], Data[ASCII]\n0.0, a\n", want: "f:1: the channels are packed into characters; export them again with a column for each, or as hex"},
	{name: "time per channel", file: "Time [ns], A-Digital, Time [ns], B-Digital, Time [ns], C-Digital\n0, 1, 0, 0, 0, 0\n5, 0, 2, 1, 5, 1\n, , 7, 0\n, , 9, 1, , \n",
		want: "csv A-Digital,B-Digital,C-Digital 0 Hz: [0=1 2=3 5=6 7=4 9=6 9]"},
	{name: "time per channel, backwards", file: "Time [ns],A,Time [ns],B\n0,1,0,0\n2,0,4,1\n9,1,3,0\n",
		want: `csv A,B 0 Hz: [0=1 2=0 4=2 f:4: time runs backwards, to "3"; sort the rows by time, or export the capture again`},
	{name: "X is a gap", file: "Time [ns],A,B\n1,X,0\n2,1,0\n3,1,1\n4,1,X\n6,0,0\n7,X,0\n", want: "csv A,B 0 Hz: [2=1 3=3 4] [6=0 7]"},
	{name: "other columns may hold anything", file: "Time [ns],A,B\n1,0,X\n2,1,h3F\n3,0,\n", channels: []int{0}, want: "csv A,B 0 Hz: [1=0 2=1 3=0 3]"},
}

const (
	sigrok05  = "; CSV generated by libsigrok 0.5.2\n; Channels (2/8): SCL, SDA\n"
	sigrok06  = "; CSV generated by libsigrok 0.6.0-git-1\n; Channels (2/8): SCL, SDA\n"
	at24MHz   = "; Samplerate: 24 MHz\n"
	drifting  = "41,1,1\n82,1,0\n1025,0,0\n" // samples 0, 1 and 24
	undrifted = " 24 MHz: [0=3 41.667=1 1000=0 1000]"
)

var sigrokTables = []example{
	{name: "drift", file: sigrok05 + at24MHz + "nanoseconds,logic,logic\n" + drifting, want: "sigrok-csv SCL,SDA" + undrifted},
	{name: "drift, in a spreadsheet's notation", file: sigrok05 + at24MHz + "Time,SCL,SDA\n4.1E+01,1,1\n82.0,1,0\n1.025E+03,0,0\n", want: "sigrok-csv SCL,SDA" + undrifted},
	{name: "drift, time moved last", file: sigrok05 + at24MHz + "SCL,SDA,Time\n1,1,41\n1,0,82\n0,0,1025\n", want: "sigrok-csv SCL,SDA" + undrifted},
	{name: "drift, no labels", file: sigrok05 + at24MHz + drifting, want: "sigrok-csv SCL,SDA" + undrifted},
	{name: "drift, first rows removed", file: sigrok05 + at24MHz + "Time,SCL,SDA\n1025,0,0\n", want: "sigrok-csv SCL,SDA 24 MHz: [1000=0 1000]"},
	{name: "drift, rate overridden", file: sigrok05 + at24MHz + drifting, opts: Options{Rate: 1e6}, want: "sigrok-csv SCL,SDA 1 MHz: [0=3 1000=1 24000=0 24000]"},
	{name: "drift, no comments", file: "nanoseconds,logic,logic\n" + drifting, want: "sigrok-csv 0,1 untimed: [0=3 1=1 24=0 24]"},
	{name: "drift, no comments, rate given", file: "Time,A,B\n" + drifting, opts: Options{Rate: 24e6}, want: "csv A,B" + undrifted},
	{name: "0.6", file: sigrok06 + at24MHz + "Time,SCL,SDA\n0,1,1\n41,1,0\n1000,0,0\n", want: "sigrok-csv SCL,SDA" + undrifted},
	{name: "trigger, no labels", file: sigrok05 + at24MHz + "0,1,0\n0,1,1\n0,0,0\n", want: "sigrok-csv SCL,SDA 24 MHz: [0=2 83.333=0 83.333]"},
	{name: "labels like a row", file: "; CSV generated by libsigrok 0.5.2\n; Channels (2/8): 0, 1\n0,1\n1,1\n", want: "sigrok-csv 0,1 untimed: [0=3 0]"},
	{name: "numbered labels, no comments", file: "0,1,2\n1,1,0\n", want: "csv 0,1,2 untimed: [0=3 0]"},
	{name: "0.2.0 is reversed", file: "; CSV, generated by libsigrok 0.2.0 on Monday\n; Samplerate: 1000000\n; Channels (2/8): A, B, \n1,0,\n0,1,\n",
		want: "sigrok-csv A,B 1 MHz: [0=2 1000=1 1000]"},
	{name: "through a spreadsheet", file: "; CSV generated by libsigrok 0.5.2,\n; Channels (2/8): SCL, SDA\n\"; Samplerate: 1 MHz\",\nlogic,logic\n1,0\n0,1\n",
		want: "sigrok-csv SCL,SDA 1 MHz: [0=1 1000=2 1000]"},
	{name: "frames", file: sigrok05 + "; Samplerate: 1 GHz\n1,0\n0,0\nFRAME-END\nA0: 1.5 V DC\n1,1\n", want: "sigrok-csv SCL,SDA 1 GHz: [0=1 1=0 1] [2=3 2]"},
	{name: "0.4", file: "; CSV, generated by libsigrok 0.4.0 on Monday\n; Channels (2/8): A, B\n; Samplerate: 1 MHz\n1,0\n0,1\n", want: "sigrok-csv A,B 1 MHz: [0=1 1000=2 1000]"},
	{name: "zero times, dedup", file: sigrok05 + "samples,logic,logic\n0,1,0\n0,0,0\n0,1,1\n0,1,1\n", opts: Options{Rate: 1e6},
		want: "sigrok-csv SCL,SDA untimed: [0=1 1=0 2=3 3]"},
	{name: "zero times, every sample", file: sigrok05 + "META samplerate: 1000000\nTime,SCL,SDA\n" + strings.Repeat("0,1,0\n", 9) + "0,0,0\n",
		want: "sigrok-csv SCL,SDA 1 MHz: [0=1 9000=0 9000]"},
}

const (
	decodedResults = `f:1: this is a table of decoded results, not of levels; export the raw channels instead: in Saleae Logic, "Export Raw Data" as CSV`
	roundedTooFar  = ", since the times are rounded too far; use the original export, or save the times from the spreadsheet with 9 or more decimals"
)

var badTables = []example{
	{name: "empty", want: "f: the file is empty; export the capture again"},
	{name: "prose", file: "Dear reader,\nthis is no capture.\n", want: "f: found no row of samples; " + exportOrName},
	{name: "not text", file: "book\x00\x00\x00\x00mark", want: "f: " + notText + "; " + exportOrName},
	{name: "decoded results", file: "name,type,start_time,duration\n", want: decodedResults},
	{name: "decoded bytes, no header", file: "1.5e-06,0,0x03,0xFF\n", want: decodedResults},
	{name: "logicdata", file: "\x7f\x01\x05\x01\x09Data save",
		want: `f: this is a .logicdata capture of Saleae Logic 1, whose layout is not public; open it in Logic 1, use "Export Data" and choose CSV or VCD`},
	{name: "rounded times", file: roundedRows, stored: true, says: roundedTimes, want: "csv A,B 0 Hz: [0=3 1000=1 1000.001=0 2000=1 2000.001=0 3000]"},
	{name: "rounded times, found late", file: roundedRows, want: `csv A,B 0 Hz: [0=3 1000=1 f:4: edges merge at "1"` + roundedTooFar},
	{name: "times all rounded to zero", file: "Time [s],A\n0.00,0\n0.00,1\n0.00,0\n", want: `saleae-csv A 0 Hz: [0=1 f:4: edges merge at "0.00"` + roundedTooFar},
	{name: "backwards", file: "Time [ns],A\r\n11,0\r\n12,1\r\n13,0\r\n12,1\r\n",
		want: `csv A 0 Hz: [11=0 12=1 13=0 f:5: time runs backwards, to "12"; sort the rows by time, or export the capture again`},
	{name: "cut short", file: "Time [ns],A,B\n1,0,0\n2,1,0\n3,1", want: `csv A,B 0 Hz: [1=0 2=1 f:4: the last line is cut short at "3,1"; remove it, or export the capture again`},
	{name: "cut after a comma", file: "A,B\n0,0\n1,", want: `csv A,B untimed: [0=0 f:3: the last line is cut short at "1,"; remove it, or export the capture again`},
	{name: "extra column", file: "A,B\n0,0\n1,0,1\n", want: `csv A,B untimed: [0=0 f:3: row "1,0,1" has 3 columns, not 2; ` + fixRow},
	{name: "a damaged level is no voltage", file: "Time [ns],A\n1,0\n2,1\n3,0.1\n", stored: true,
		want: `csv A 0 Hz: [1=0 2=1 f:4: channel "A" (column 2) has "0.1", not 0 or 1; correct the row, or if these are voltages end the column's label with "(V)"`},
	{name: "damaged first row", file: "Time [s],A\nsoon,1\n1,0\n", want: `saleae-csv A 0 Hz: f:2: "soon" (column 1) is not a time; ` + fixRow},
	{name: "lost time", file: "Time [ns];A;B\n1;0;0\n;1;0\n", want: `csv A,B 0 Hz: [1=0 f:3: "" (column 1) is not a time; ` + fixRow},
	{name: "spreadsheet error", file: "Time [ns],A\n1,0\n#VALUE!,1\n", want: `csv A 0 Hz: [1=0 f:3: "#VALUE!" (column 1) is not a time; ` + fixRow},
	{name: "long text is cut and escaped", file: "Time [ns],A\n1,0\n\x1b" + strings.Repeat("a", 50) + ",1\n",
		want: `csv A 0 Hz: [1=0 f:3: "\x1b` + strings.Repeat("a", 39) + `"... (column 1) is not a time; ` + fixRow},
	{name: "long line", file: "A\n0\n1\n" + strings.Repeat("0", 70_000), want: "csv A untimed: [0=0 1=1 f:4: the line is longer than the limit of 65536 bytes; " + exportKnown},
	{name: "many columns", file: strings.Repeat("0,", 1025) + "\n", want: "f:1: the row has more than the limit of 1024 columns; export fewer channels"},
	{name: "too late", file: "Time [s],A\n1e7,1\n",
		want: `saleae-csv A 0 Hz: f:2: "1e7" (column 1) is beyond the 106 days that a capture may span; check the unit in the header, or count the times from the start of the capture`},
	{name: "unknown unit", file: "Time [min],A\n1,1\n", want: `f:1: the unit in "Time [min]" is none of s, ms, us, ns and ps; ` + nameUnit},
	{name: "no unit", file: "Time,A\n100,1\n200,0\n", opts: Options{Rate: 1e6}, want: "f:1: the times are whole numbers in an unknown unit; " + nameUnit},
	{name: "off sigrok's grid", file: sigrok05 + at24MHz + "41,1,1\n83,1,0\n", want: `sigrok-csv SCL,SDA 24 MHz: [0=3 f:5: "83" (column 1) is not the time of a sample; ` + fixRow},
	{name: "two rates", file: sigrok05 + at24MHz + "1,1\n; Samplerate: 1 MHz\n",
		want: "sigrok-csv SCL,SDA 24 MHz: [0=3 f:5: the sample rate changes from 24 MHz to 1 MHz; keep each capture in a file of its own"},
	{name: "never known", file: "Time [ns],A,B\n1,0,X\n", want: `csv A,B 0 Hz: f: channel "B" never has a level; choose another with --map`},
}

func TestTablesAsPeopleSaveThem(t *testing.T) { checkExamples(t, savedTables) }
func TestSaleaeTables(t *testing.T)           { checkExamples(t, saleaeTables) }
func TestSigrokTables(t *testing.T)           { checkExamples(t, sigrokTables) }
func TestBadTables(t *testing.T)              { checkExamples(t, badTables) }

// With dedup, 0.6 numbers the rows that it writes, so the times look even and are false.
func TestSigrokDedupThatLostItsGapsIsUntimed(t *testing.T) {
	file := sigrok06 + "; Samplerate: 1 MHz\nTime,SCL,SDA\n"
	for row := range 40 {
		file += fmt.Sprintf("%d,%d,0\n", row, row%2)
	}
	if got := read(strings.NewReader(file), Options{Rate: 1e6}); !got.info.Untimed || got.err != nil || len(got.changes) != 41 {
		t.Fatal(got)
	}
}
