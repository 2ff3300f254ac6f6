package importers

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/ledscope/ledscope/logic"
)

func atVolts(volts float64) Options { return Options{Threshold: Threshold{volts: volts, given: true}} }

// voltRows prints a pulse, given each row's number, microseconds and volts.
func voltRows(format string) (rows string) {
	for i, volts := range []float64{0.02, 0, -0.04, 3.3, 3.26, 3.3, 0} {
		rows += fmt.Sprintf(format+"\n", i, float64(i)*1e-6, volts)
	}
	return rows
}

const (
	timeAndVolts = "%.6[2]f,%[3]g"
	voltPulse    = " 1 MHz: [0=0 3000=1 6000=0 6000]"
)

var besideSettings = strings.NewReplacer(",,,0.000000", "Record Length,7,Points,0.0", ",,,0.000002", "Source,CH3,,0.000002").
	Replace(voltRows(",,," + timeAndVolts + ","))

var scopeTables = []example{
	{name: "plain", file: "Time [sec],CH1\n" + voltRows(timeAndVolts), want: "csv CH1" + voltPulse, says: "analog thresholds: CH1 1.65 V; --threshold sets another"},
	{name: "no header", file: voltRows(timeAndVolts), want: "csv 0" + voltPulse},
	{name: "decimal commas", file: strings.NewReplacer(",", ";", ".", ",").Replace("Time,CH1\n" + voltRows(timeAndVolts)), want: "csv CH1" + voltPulse},
	{name: "Rigol, numbered", file: "X,CH1,Start,Increment,\nSequence,Volt,-2.000000e-06,1.000000e-06\n" + voltRows("%[1]d,%.2[3]e,"),
		want: "csv CH1 1 MHz: [-2000=0 1000=1 4000=0 4000]"},
	{name: "Rigol, jittery", file: "X,CH2,\nSecond,Volt,\n" + strings.Replace(voltRows("%.7[2]e,%[3]g,"), "3.0000000e", "2.9999700e", 1), want: "csv CH2" + voltPulse},
	{name: "Siglent", file: "Record Length,Analog:7\nSample Interval,CH1:0.0000010\nVertical Units,CH1:V,,,\nHorizontal Units,us,,,\nSource,CH1\nSecond,Value\n" + voltRows(" "+timeAndVolts),
		want: "csv CH1" + voltPulse},
	{name: "Keysight", file: "x-axis,1\nsecond,Volt\n" + voltRows("%+[2]E,%+[3]E") + "+7.0E-06,\n", want: "csv 1 1 MHz: [0=0 3000=1 6000=0 7000]"},
	{name: "Tektronix, times short of digits", file: "Model,MSO\nSample Interval,4e-07\nVertical Units,V\nVertical Offset,0\n,\nTIME,CH1\n" +
		"1.00000e-01,0\n1.00000e-01,0\n1.00001e-01,0\n1.00001e-01,5\n1.00002e-01,5\n1.00002e-01,5\n", want: "csv CH1 2.5 MHz: [100000000=0 100001200=1 100002000]"},
	{name: "Tektronix, settings beside", file: besideSettings, want: "csv CH3" + voltPulse},
	{name: "the same with semicolons", file: strings.ReplaceAll(besideSettings, ",", ";"), want: "csv CH3" + voltPulse},
	{name: "Saleae MSO", file: "Trigger [s],Time [s],Channel 0\n" + voltRows("0.5,"+timeAndVolts), want: "csv Channel 0" + voltPulse},
	{name: "Logic 1, analog beside digital", file: "Time [s],A-Analog,Time [s],B-Digital\n" + strings.Replace(voltRows(timeAndVolts), "\n", ",0.0,1\n", 1),
		want: "saleae-csv A-Analog,B-Digital 0 Hz: [0=2 3000=3 6000=2 6000]"},
	{name: "units below the names", file: "Time,A\n(us),(mV)\n\n0,0\n1,0\n2,0\n3,3300\n4,3300\n5,3300\n6,0\n", want: "csv A" + voltPulse,
		says: "analog thresholds: A 1.65 V; --threshold sets another"},
	{name: "levels beside voltages", file: "Time,D,V\n" + voltRows("%.6[2]f,1,%[3]g"), channels: []int{1, 0}, want: "csv D,V 1 MHz: [0=2 3000=3 6000=2 6000]"},
	{name: "rows thinner than the header says", file: "Sample Interval,1e-08\nTIME,CH1\n" + voltRows(timeAndVolts), want: "csv CH1" + voltPulse},
	{name: "uneven rows", file: "Time [us],V\n0,0.1\n1,0.1\n2,0.1\n9,3.1\n10,3.1\n11,3.1\n", want: "csv V 0 Hz: [0=0 9000=1 11000]",
		says: "analog thresholds: V 1.6 V; --threshold sets another | the rows of voltages are unevenly spaced, or their times are rounded too far"},
	{name: "NaN is a gap", file: "Time,CH1\n" + strings.Replace(voltRows(timeAndVolts), ",0\n", ",NaN\n", 1), want: "csv CH1 1 MHz: [0=0 1000] [2000=0 3000=1 6000=0 6000]"},
	{name: "flat", file: "Time [us],A,B\n0,0.04,3.3\n1,-0.04,3.2\n", want: "csv A,B 1 MHz: [0=2 1000]", says: "analog thresholds: none for A and B (no logic swing); --threshold sets another"},
	{name: "a small swing, given a threshold", file: "Time [us],A\n0,0.01\n1,0.33\n", opts: atVolts(0.2), want: "csv A 1 MHz: [0=0 1000=1 1000]"},
	{name: "a threshold outside the swing", file: "Time [sec],CH1\n" + voltRows(timeAndVolts), opts: atVolts(5), want: "csv CH1 1 MHz: [0=0 6000]",
		says: "the threshold of 5 V is outside the swing of CH1, 0 V to 3.3 V"},
	{name: "a threshold for levels", file: cleanTable, opts: atVolts(1.65), stored: true, want: cleanResult, says: assumedSeconds + " | the threshold has no effect, since no channel is analog"},
	{name: "WaveForms, packed", file: "#Digilent WaveForms Logic\n\nTime (s),Data\n0,5\n1e-9,2\n", channels: []int{0, 1},
		want: "csv " + dioNames() + " 0 Hz: [0=1 1=2 1]"},
	{name: "too many", file: "Time" + strings.Repeat(",V", 65) + "\n0.0" + strings.Repeat(",3.3", 65) + "\n",
		want: "f: the capture has more than the limit of 64 analog channels; export fewer channels"},
}

func dioNames() (names string) {
	for i := range 32 {
		names += fmt.Sprint(",DIO ", i)
	}
	return names[1:]
}

func TestScopeTables(t *testing.T) { checkExamples(t, scopeTables) }

func TestLevelsAreFoundAfterALongIdleStart(t *testing.T) {
	var table strings.Builder
	table.WriteString("Time [ns],V\n")
	volts := append(slices.Repeat([]float32{3.25}, openingSamples+6), 0, 0, 0, 3.25)
	for i, v := range volts {
		fmt.Fprintf(&table, "%d,%v\n", i, v)
	}
	checkExamples(t, []example{
		{name: "table", file: table.String(), stored: true, want: "csv V 1 GHz: [0=1 262150=0 262153=1 262153]",
			says: "analog thresholds: mid-swing for V; --threshold sets another"},
		{name: "session", file: session("samplerate=1 GHz\nanalog1=V", "analog-1-1-1", packed(volts)), want: "sigrok-sr V 1 GHz: [0=1 262150=0 262153=1 262153]"},
	})
	table.WriteString("300000,0\n")
	if got := read(strings.NewReader(table.String()), Options{}); got.err == nil || !strings.Contains(got.err.Error(), "f:262156: the rows stop being evenly spaced") {
		t.Error(got)
	}
}

// The ramp passes 30% between samples 5 and 6, and 70% between 7 and 8.
func TestSlopesNameTheirLine(t *testing.T) {
	volts := []float32{0, 0, 0, 0, 0, 0.5, 1.5, 2.5, 3.5, 4, 4, 4, 4, 4, 4, 0, 0, 0}
	table := "Time [ns],A,V\n"
	for i, v := range volts {
		table += fmt.Sprintf("%d,0,%.1f\n", i, v)
	}
	want := []logic.Slope{{Start: 6000, Length: 2000, Line: 1, Rising: true}, {Start: 15000, Line: 1}}
	for _, file := range []string{table, session(oneProbe+"analog2=V", "logic-1", strings.Repeat("\x00", len(volts)), "analog-1-2-1", packed(volts))} {
		if got := read(strings.NewReader(file), Options{}); !slices.Equal(got.slopes, want) {
			t.Errorf("%s: got %v (%v), want %v", got.info.Format, got.slopes, got.err, want)
		}
	}
}

func TestParseThreshold(t *testing.T) {
	for text, want := range map[string]string{
		"1.65": "1.65V", "1.65V": "1.65V", " 1,65 v ": "1.65V", "900mV": "0.9V", "900 MV": "0.9V", "0": "0V", "-.5 volts": "-0.5V",
		"": "", "V": "", "1.6.5": "", "3 A": "", "1e99": "", "1,650 mV": "", "NaN": "",
	} {
		if got, err := ParseThreshold(text); got.String() != want || (err != nil) != (want == "") {
			t.Errorf("%q: got %q (%v), want %q", text, got, err, want)
		}
	}
}
