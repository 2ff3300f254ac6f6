package ledscope_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/ledscope/ledscope"
	"github.com/ledscope/ledscope/chipstate"
	"github.com/ledscope/ledscope/internal/wave"
	"github.com/ledscope/ledscope/logic"
)

// scope records I2C at 50 MHz, with lines that fall at once and rise through a pull-up.
func scope(t *testing.T, rise logic.Time, noise float64) outcome {
	const step = 20 * ns
	b := wave.NewI2C()
	b.Write(0x70, 0x55)
	changes, random := b.Changes(), rand.New(rand.NewPCG(1, 1))
	perStep := math.Pow(3.0/7, float64(step)/float64(rise)) // from 30% to 70% leaves 3/7 of the way
	var text strings.Builder
	text.WriteString("Time [s],SCL,SDA\n")
	volts := [2]float64{3.3, 3.3}
	for at := logic.Time(0); len(changes) > 1; at += step {
		if changes[1].At <= at {
			changes = changes[1:]
		}
		for line := range volts {
			volts[line] = float64(changes[0].Levels>>line&1) * (3.3 - (3.3-volts[line])*perStep)
		}
		fmt.Fprintf(&text, "%.9f,%.3f,%.3f\n", float64(at)/1e12, volts[0]+noise*random.NormFloat64(), volts[1]+noise*random.NormFloat64())
	}
	return collect(t, must[*ledscope.Analysis](t)(ledscope.OpenReader(t.Context(), "scope", strings.NewReader(text.String()), ledscope.Options{Chip: chipNamed(t, "i2c-standard")})))
}

func TestRiseTimeAgainstItsLimitOfAMicrosecond(t *testing.T) {
	for _, c := range []struct {
		rise  logic.Time
		noise float64
		want  chipstate.Verdict
	}{{800 * ns, 0, chipstate.Pass}, {1200 * ns, 0, chipstate.Fail}, {500 * ns, 0.03, chipstate.Pass}, {980 * ns, 0.05, chipstate.Inconclusive}} {
		o := scope(t, c.rise, c.noise)
		if row := o.row(t, "rise_time"); row.Verdict != c.want || o.row(t, "fall_time").Verdict != chipstate.Pass {
			t.Errorf("%+v: %s at %v, and the fall time is %s", c, row.Verdict, row.Worst.Length, o.row(t, "fall_time").Verdict)
		}
	}
}
