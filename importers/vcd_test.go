package importers

import (
	"slices"
	"strings"
	"testing"

	"github.com/ledscope/ledscope/logic"
)

const (
	twoWires  = "$timescale 1ns $end\n$var wire 1 # A $end\n$var wire 1 $ B $end\n$enddefinitions $end\n"
	oneVector = "$timescale 1ns $end $var reg 3 v P [2:0] $end $enddefinitions $end\n"
)

var dumps = []example{
	{name: "tokens, not lines", file: twoWires + "#0 1# 0$ #5\n0#\r\n1$ $comment #1 1# $end #9", want: "vcd A,B 0 Hz: [0=1 5=2 9]"},
	{name: "values before any time", file: twoWires + "$dumpvars 1# 1$ $end #7 0#", want: "vcd A,B 0 Hz: [0=3 7=2 7]"},
	{name: "late start", file: twoWires + "#40 1# 1$ #47 0#", want: "vcd A,B 0 Hz: [40=3 47=2 47]"},
	{name: "one instant is one change", file: twoWires + "#0 0# 0$ #3 1# #3 1$ #4 0# 1# #5 x# 1# #6", want: "vcd A,B 0 Hz: [0=0 3=3 6]"},
	{name: "z is high", file: twoWires + "#0 0# 0$ #1 z# #2 Z$", want: "vcd A,B 0 Hz: [0=0 1=1 2=3 2]"},
	{name: "x is a gap", file: twoWires + "#0 x# 0$ #2 1# #3 x$ #4 0# #6 1$ #8", want: "vcd A,B 0 Hz: [2=1 3] [6=2 8]"},
	{name: "x elsewhere is none", file: twoWires + "#0 0# x$ #2 1#", channels: []int{0}, want: "vcd A,B 0 Hz: [0=0 2=1 2]"},
	{name: "vectors extend left", file: oneVector + "#0 b110 v #1 b1 v #2 bz0 v #3 bx1 v #4 B0 v", want: "vcd P[0],P[1],P[2] 0 Hz: [0=6 1=1 2=6 3] [4=0 4]"},
	{name: "ranges", file: "$timescale 1ns $end $var reg 2 a UP[4:5] $end $var wire 1 b BIT [3] $end $var wire 2 c N $end $enddefinitions $end #0 b10 a b1 b b01 c",
		want: "vcd UP[5],UP[4],BIT[3],N[0],N[1] 0 Hz: [0=14 0]"},
	{name: "aliases and reals", file: "$timescale 1ns $end $var wire 1 +d A $end $var real 64 r V $end $var wire 1 +d B $end $enddefinitions $end #0 r1.5 r 0+d #1 1+d",
		want: "vcd A,B 0 Hz: [0=0 1=3 1]"},
	{name: "femtoseconds", file: strings.Replace(twoWires, "1ns", "\n100\nfs", 1) + "#0 0# 0$ #15 1#", want: "vcd A,B 0 Hz: [0=0 0.002=1 0.002]"},
	{name: "sigrok's rate", file: "META samplerate: 1\n$comment\n Acquisition with 2/8 channels at 24 MHz\n$end " + twoWires + "#0 0# 0$", want: "vcd A,B 24 MHz: [0=0 0]"},
	{name: "a rate leaves times alone", file: twoWires + "#0 0# 0$ #3", opts: Options{Rate: 1e3}, want: "vcd A,B 1 kHz: [0=0 3]"},
	{name: "no timescale", file: "$var wire 1 ! A $end $enddefinitions $end #0 0! #3", want: "vcd A untimed: [0=0 3]"},

	{name: "backwards", file: twoWires + "#0 0# 0$\r\n#5 1#\r\n#4\r\n", want: "vcd A,B 0 Hz: [0=0 5=1 f:7: time runs backwards, from #5 to #4; export the capture again"},
	{name: "cut time", file: twoWires + "#10 0# 0$\n#2", want: `vcd A,B 0 Hz: [10=0 f:6: the last line is cut short at "#2"; remove it, or export the capture again`},
	{name: "cut vector", file: oneVector + "#0 b10", want: `vcd P[0],P[1],P[2] 0 Hz: f:2: the last line is cut short at "b10"; remove it, or export the capture again`},
	{name: "cut header", file: "$timescale 1ns $end\n$var wire", want: "f:2: the file ends before $enddefinitions; export the capture again"},
	{name: "undeclared", file: twoWires + "1q\n", want: `vcd A,B 0 Hz: f:5: no $var declares the identifier "q"; export the capture again`},
	{name: "junk", file: twoWires + "junk\x7f\n", want: `vcd A,B 0 Hz: f:5: "junk\x7f" is neither a time nor a value change; export the capture again`},
	{name: "bad digit", file: oneVector + "b12 v\n", want: `vcd P[0],P[1],P[2] 0 Hz: f:2: "12" is not a binary value; export the capture again`},
	{name: "always x", file: twoWires + "#0 0# x$ #5", want: `vcd A,B 0 Hz: f: channel "B" never has a level; choose another with --map`},
	{name: "too late", file: twoWires + "#99999999999999999999\n",
		want: `vcd A,B 0 Hz: f:5: time "#99999999999999999999" is beyond the 106 days that a capture may span; check the $timescale`},
	{name: "bad timescale", file: "$timescale 3 weeks $end", want: `f:1: "3weeks" is not a timescale; write one like 1 ns`},
	{name: "huge vector", file: "$var wire 99999999999 ! A $end", want: "f:1: the dump has more than the limit of 262144 signal bits; dump only the scope that holds the bus"},
}

func TestVCD(t *testing.T) { checkExamples(t, dumps) }

func TestVCDScopes(t *testing.T) {
	got := read(strings.NewReader(`$scope module top $end $scope module bus $end $var wire 1 ! A $end $upscope $end
		$var wire 1 ! B $end $upscope $end $var wire 1 ! C $end $enddefinitions $end`), Options{})
	if want := []logic.Channel{{Name: "A", Scope: "top.bus"}, {Name: "B", Scope: "top"}, {Name: "C"}}; !slices.Equal(got.info.Channels, want) {
		t.Fatalf("got %v, want %v", got.info.Channels, want)
	}
}
