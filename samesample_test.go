package ledscope_test

import (
	"slices"
	"testing"

	"github.com/ledscope/ledscope"
	"github.com/ledscope/ledscope/chipstate"
	"github.com/ledscope/ledscope/internal/wave"
	"github.com/ledscope/ledscope/logic"
)

// Each waveform has two edges a nanosecond apart, which a sampler sees as one.
func TestAViolationInsideOneSampleNeverPasses(t *testing.T) {
	quickStart, quickStop := meterTraffic(wave.NewI2C()), meterTraffic(wave.NewI2C())
	quickStart.Timing.StartHold, quickStop.Timing.StopSetup = ns, ns
	ninthClock := panelTraffic(wave.NewStrobe("DIN"))
	ninthClock.Timing.ClkToStb = ns
	ninthClock.Frame([]byte{0x8B, 0}, nil, 9)
	for id, c := range map[string]struct {
		chip string
		wave *wave.Wave
	}{
		"start_hold": {"bl55077", &meterTraffic(quickStart).Wave},
		"stop_setup": {"bl55077", &meterTraffic(quickStop).Wave},
		"clk_to_stb": {"mc2302", &ninthClock.Wave},
	} {
		const rate = 10 * logic.Megahertz
		o := runSource(t, &wave.Source{Names: c.wave.Names, Rate: rate, Changes: c.wave.Sampled(rate, 50*ns)}, ledscope.Options{Chip: chipNamed(t, c.chip)})
		if row := o.row(t, id); row.Verdict == chipstate.Pass || o.Frames < 6 {
			t.Errorf("%s is %s in %d frames", id, row.Verdict, o.Frames)
		}
	}
}

func TestAClockRiseAsTheStrobeFallsIsABitOnlyIfOneIsMissing(t *testing.T) {
	idling := wave.NewStrobe("DIN")
	idling.Set(wave.CLK, 10*us, false)
	idling.Set(wave.CLK, idling.Now, true)
	hasty := wave.NewStrobe("DIN")
	hasty.IdleLow()
	hasty.Timing.StbToClk = 0
	for _, s := range []*wave.Strobe{idling, hasty} {
		s.Write(0xC0, 0x3F, 0x06)
		if e := runExact(t, &s.Wave, ledscope.Options{Bus: logic.FourWire}).events[0]; !slices.Equal(e.Write, []byte{0xC0, 0x3F, 0x06}) || e.ExtraBits > 0 {
			t.Errorf("got % X and %d bits", e.Write, e.ExtraBits)
		}
	}
}
