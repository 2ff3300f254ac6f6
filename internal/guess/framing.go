package guess

import (
	"slices"

	"github.com/ledscope/ledscope/decode/fourwire"
	"github.com/ledscope/ledscope/decode/i2c"
	"github.com/ledscope/ledscope/logic"
)

// tally weighs the traffic that is well formed against the rest, in bytes.
type tally struct {
	frames    int
	good, bad float64
	answered  bool // two-wire only: the data is of many values, and nearly always acknowledged
}

func (t tally) share() float64 {
	if t.frames == 0 {
		return 0
	}
	return t.good / (t.good + t.bad)
}

// add counts a frame. Length counts for little, or one long frame that is whole by chance would outweigh all.
func (t *tally) add(f *logic.Frame, wellFormed bool) {
	bytes := float64(len(f.Write) + len(f.Read))
	switch {
	case wellFormed:
		t.frames++
		t.good += 1 + min(bytes, 4)/2
	case bytes == 0 && !f.HasAddress:
		t.bad += 0.25 // real hosts send these too, to wake or free a bus
	default:
		t.bad += 1 + min(bytes, 4)/2
	}
}

// asTwoWire judges a clock and a data line as I2C, or failing that as its relative without acknowledges.
func asTwoWire(changes []logic.Change) tally {
	var best tally
	idle := idleClocks(changes)
	for _, dialect := range []i2c.Dialect{{}, {NoAck: true, NoAddress: true}} {
		t := twoWireTally{tally: tally{bad: float64(idle) / 8}}
		_ = i2c.New(dialect, &logic.Meter{}, t.frame).Feed(changes) // a sample is too short to fail
		t.answered = len(t.values) > 3 && t.acks > 2*t.nacks && idle < 8
		// A strobe looks like a data line that carries nothing but zeros.
		if slices.ContainsFunc(t.values, func(b byte) bool { return b != 0 }) && t.share() > best.share() {
			best = t.tally
		}
	}
	return best
}

type twoWireTally struct {
	tally
	values      []byte // the first few different ones
	acks, nacks int
}

func (t *twoWireTally) frame(f *logic.Frame) error {
	acked := len(f.Acks) > 3 && !slices.Contains(f.Acks, false)
	if f.Partial || f.Ending == logic.Cut && !acked {
		return nil
	}
	refused := len(f.Acks) > 0 && !f.Acks[len(f.Acks)-1] // some hosts then clock once more
	whole := (f.HasAddress || len(f.Write) > 0) && (f.ExtraBits == 0 || acked || refused && f.ExtraBits == 1)
	if t.add(f, whole); !whole {
		return nil
	}
	for _, bytes := range [][]byte{{f.Address}, f.Write, f.Read} {
		for _, b := range bytes {
			if len(t.values) < 4 && !slices.Contains(t.values, b) {
				t.values = append(t.values, b)
			}
		}
	}
	for _, ack := range f.Acks {
		if ack {
			t.acks++
		} else {
			t.nacks++
		}
	}
	return nil
}

// idleClocks counts the clock's rises between a STOP and the next START.
func idleClocks(changes []logic.Change) (rises int) {
	idle := false
	for i := 1; i < len(changes); i++ {
		levels, changed := changes[i].Levels, (changes[i].Levels^changes[i-1].Levels)&(i2c.SCL|i2c.SDA)
		if changed == i2c.SDA && levels&i2c.SCL != 0 {
			idle = levels&i2c.SDA != 0
		} else if idle && changed&levels&i2c.SCL != 0 {
			rises++
		}
	}
	return rises
}

// asStrobe judges a strobe and a clock by whether frames are whole bytes.
func asStrobe(changes []logic.Change) tally {
	var t tally
	_ = fourwire.New(fourwire.Unprobed, &logic.Meter{}, func(f *logic.Frame) error { // a sample is too short to fail
		if !f.Partial && f.Ending != logic.Cut {
			t.add(f, len(f.Write) > 0 && f.ExtraBits == 0)
		}
		return nil
	}).Feed(changes)
	return t
}

// runsFree reports whether a clock ticks on evenly from frame to frame. Then the
// other line is only a counter's next output, or a stranger that keeps step by chance.
// With outsiders, a good part of the ticks lie outside the frames.
func (s *Sample) runsFree(clock, frames int, outsiders bool) bool {
	edges, uneven := s.traces[clock].edges, 0
	for i := 4; i < len(edges); i += 2 {
		if period, before := edges[i]-edges[i-2], edges[i-2]-edges[i-4]; 2*max(period, before) > 3*min(period, before) {
			uneven++
		}
	}
	return 2*uneven < frames-1 || 100*uneven < len(edges) && outsiders
}

// inverted returns the sample with one channel upside down.
func (s *Sample) inverted(channel int) *Sample {
	turned := &Sample{traces: slices.Clone(s.traces), start: s.start, end: s.end}
	turned.traces[channel].initial ^= 1
	return turned
}

// clocksInFrames counts a clock's edges while a strobe is low, and while it is high.
func clocksInFrames(changes []logic.Change) (inside, outside int) {
	var edges [2]int
	for i := 1; i < len(changes); i++ {
		if (changes[i].Levels^changes[i-1].Levels)&fourwire.CLK != 0 {
			edges[changes[i].Levels&fourwire.STB]++
		}
	}
	return edges[0], edges[1]
}

// framesAll reports whether a channel, active low, puts next to all of a clock's edges into whole bytes.
func (s *Sample) framesAll(channel, clock int) bool {
	changes := s.merge(nil, channel, clock)
	inside, outside := clocksInFrames(changes)
	return inside > 20*outside && asStrobe(changes).share() >= convincing
}
