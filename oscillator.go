package ledscope

import (
	"github.com/ledscope/ledscope/chipstate"
	"github.com/ledscope/ledscope/logic"
)

// oscillator measures the osc channel. It trails the bus decoder through each
// batch, so that every period meets the limits of the state it occurred in.
type oscillator struct {
	line    logic.Levels
	judge   *chipstate.Judge
	saving  chipstate.Flag
	asleep  bool
	pending []logic.Change

	levels           logic.Levels
	rise, fall       logic.Time
	hasRise, hasFall bool
	settled          bool // the period under way began outside any frame
	slept            bool // it spans a sleep, which halts the oscillator
}

// follow takes the chip's state after a frame.
func (o *oscillator) follow(machine *chipstate.Machine) {
	o.saving, o.asleep = machine.PowerSaving(), machine.Asleep()
	o.slept = o.slept || o.asleep
}

// advance measures up to a frame's end. Any frame may switch the oscillator's
// speed part-way, so during one the limits of either mode are accepted.
func (o *oscillator) advance(frameStart, frameEnd logic.Time) {
	meter := o.judge.Meter()
	defer meter.Flush()
	for ; len(o.pending) > 0 && o.pending[0].At <= frameEnd; o.pending = o.pending[1:] {
		c := o.pending[0]
		changed := (c.Levels^o.levels)&o.line != 0
		o.levels = c.Levels
		o.settled = o.settled && c.At < frameStart
		switch {
		case c.Kind != logic.Edge:
			o.hasRise, o.hasFall = false, false
		case !changed:
		case c.Levels&o.line == 0:
			if o.hasRise {
				meter.Measure(logic.OscHigh, o.rise, c.At)
			}
			o.fall, o.hasFall = c.At, true
		default:
			o.rose(c.At)
			o.settled = c.At < frameStart
		}
	}
}

func (o *oscillator) rose(at logic.Time) {
	meter := o.judge.Meter()
	if o.hasFall {
		meter.Measure(logic.OscLow, o.fall, at)
	}
	if o.hasRise && !o.slept {
		saving := chipstate.Unknown
		if o.settled {
			saving = o.saving
		}
		o.judge.SetPowerSaving(saving, logic.OscPeriod)
		meter.Measure(logic.OscPeriod, o.rise, at)
	}
	o.rise, o.hasRise, o.slept = at, true, o.asleep
}
