package ledscope_test

import (
	"cmp"
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/ledscope/ledscope"
	"github.com/ledscope/ledscope/internal/corpus"
	"github.com/ledscope/ledscope/logic"
)

func readLines(t *testing.T, path string) []string {
	t.Helper()
	text := strings.TrimSpace(string(must[[]byte](t)(os.ReadFile(path))))
	if text == "" {
		return nil
	}
	return strings.Split(text, "\n")
}

// The expected files are sigrok's decoding of the sigrok-dumps captures.
func TestI2CCapturesDecodeAsSigrokDoes(t *testing.T) {
	index := readLines(t, corpus.Path(t, "i2c/index.tsv"))[1:]
	if len(index) < 98 {
		t.Fatalf("the index lists %d captures, want 98", len(index))
	}
	for _, line := range index {
		fields := strings.Split(line, "\t")
		t.Run(fields[0], func(t *testing.T) {
			t.Parallel()
			path := corpus.Path(t, "i2c/"+fields[0])
			var got []string
			for _, e := range runFile(t, path, ledscope.Options{Bus: logic.I2C, Map: "scl=" + fields[1] + ",sda=" + fields[2]}).events {
				if e.HasAddress {
					direction := map[bool]string{true: "R", false: "W"}[e.IsRead]
					got = append(got, fmt.Sprintf("%s %02X [%s%s] %s %s", direction, e.Address, hex(e.Write), hex(e.Read), cmp.Or(acks(&e.Frame), "-"), e.Ending))
				}
			}
			want := readLines(t, strings.TrimSuffix(path, ".sr")+".expected")
			for i := range min(len(got), len(want)) {
				if got[i] != want[i] {
					t.Fatalf("frame %d is %q, want %q", i, got[i], want[i])
				}
			}
			if len(got) != len(want) {
				t.Errorf("%d frames, want %d", len(got), len(want))
			}
		})
	}
}

func TestAiP1617GivesWhatItsAuthorDocuments(t *testing.T) {
	for name, want := range map[string]struct {
		frames int
		keys   string
	}{"idle": {66, "00 00 00 00 00"}, "input1": {73, "00 00 01 00 00"}, "input2": {57, "00 00 08 00 00"}} {
		o := runFile(t, corpus.Path(t, "hardware/aip1617/"+name+".csv"), ledscope.Options{Bus: logic.FourWire, Map: "dio=0,clk=1,stb=2"})
		if len(o.events) != want.frames || o.Setup.Resolution.Period != 250*ns {
			t.Errorf("%s: %d frames on a grid of %v, want %d on 250 ns", name, len(o.events), o.Setup.Resolution.Period, want.frames)
		}
		cycle := []byte{0x03, 0x40, 0xC0, 0xC1, 0x8B, 0x42}
		// input1 opens with a 03 that is out of turn, so the cycle is taken from the second frame.
		start, sawKeys := slices.Index(cycle, o.events[1].Write[0]), false
		for i, e := range o.events[1:] {
			if command := cycle[(start+i)%len(cycle)]; e.Write[0] != command || e.ExtraBits != 0 {
				t.Fatalf("%s: frame %d is %s + %d bits, want command %02X", name, i, hex(e.Write), e.ExtraBits, command)
			}
			if read := hex(e.Read); read == want.keys {
				sawKeys = true
			} else if e.Write[0] == 0x42 && read != "00 00 00 00 00" {
				t.Errorf("%s: frame %d reads %s", name, i, read)
			}
		}
		if !sawKeys {
			t.Errorf("%s: no frame reads %s", name, want.keys)
		}
	}
}
