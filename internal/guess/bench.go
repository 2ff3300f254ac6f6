package guess

import (
	"fmt"
	"slices"
	"strings"

	"github.com/ledscope/ledscope/decode/fourwire"
	"github.com/ledscope/ledscope/internal/pinmap"
	"github.com/ledscope/ledscope/logic"
)

// Bench looks at the start of a capture for the usual mistakes in probing and sampling.
type Bench struct {
	// NotedGlitches is set once Notes has reported some.
	NotedGlitches bool

	bus      logic.Bus
	lines    pinmap.Map // the probed ones; bit i of the levels is lines[i]
	channels []logic.Channel
	changes  []logic.Change
	sample   *Sample
	clock    int // a position in lines
	pulse    logic.Time
	share    float64 // of the traffic that is well formed on the lines as they are mapped
}

// NewBench takes the first changes of the mapped lines. Only IsGlitch and GlitchNote may be called once they are reused.
func NewBench(changes []logic.Change, bus logic.Bus, lines pinmap.Map, channels []logic.Channel) *Bench {
	lines = slices.DeleteFunc(slices.Clone(lines), func(l pinmap.Line) bool { return l.Channel == pinmap.NotProbed })
	b := &Bench{bus: bus, lines: lines, channels: channels, changes: changes, sample: NewSample(len(lines))}
	if b.sample.Add(changes, 0, len(lines)); bus == logic.FourWire {
		b.clock = 1
	}
	b.pulse = b.sample.traces[b.clock].pulse()
	if bus == logic.FourWire {
		b.share = asStrobe(changes).share()
	} else {
		b.share = asTwoWire(changes).share()
	}
	return b
}

// Notes returns a sentence per mistake. The period is the time between samples.
// Unless the capture states it, it may be only the step of a simulation.
func (b *Bench) Notes(period logic.Time, stated bool) []string {
	if len(b.changes) == 0 {
		return nil
	}
	if b.StrobeIsActiveHigh() {
		return []string{"the clock runs while stb is high, not low; stb is inverted, or the chip is not one that ledscope knows"}
	}
	if note := b.swapped(); note != "" {
		return []string{note} // the other signs would be its echoes
	}
	garbled := b.sample.Edges(b.clock) > 8*edgesPerByte && b.share < convincing
	if !stated && !garbled {
		period = 0
	}
	glitches, undersampled := b.glitches(), b.undersampled(period)
	b.NotedGlitches = glitches != ""
	notes := []string{glitches, undersampled}
	if b.bus == logic.FourWire {
		notes = append(notes, b.idleLevel())
	}
	if undersampled == "" {
		notes = append(notes, b.wrongEdge())
	}
	if notes = slices.DeleteFunc(notes, func(note string) bool { return note == "" }); garbled && len(notes) == 0 {
		return []string{"the capture does not start with frames of whole bytes; check that --map " + b.lines.Flag(b.channels) + " names the right lines"}
	}
	return notes
}

func (b *Bench) swapped() string {
	if b.share >= convincing && (len(b.lines) < 4 || b.sample.useOf(0, 1, 2).inCommand > 0) {
		return ""
	}
	found := b.sample.Wirings(b.bus, nil)
	if len(found) != 1 {
		return ""
	}
	var better pinmap.Map
	moved := false
	for i, line := range found[0].Lines {
		better, moved = better.With(line.Role, b.lines[line.Channel].Channel), moved || line.Channel != i
	}
	if !moved {
		return ""
	}
	return "the lines look swapped; the signals fit --map " + better.Flag(b.channels)
}

// matters reports whether a pulse from changes[i] on can spoil a frame. One on a
// data line does so only on I2C while SCL is high, as a false START and STOP.
func (b *Bench) matters(line, i int) bool {
	return line <= b.clock || b.bus == logic.I2C && line == 1 && b.changes[i].Levels&1 != 0
}

func (b *Bench) glitches() string {
	var since [logic.MaxSelected]int // the change that began each line's pulse
	var longest, firstAt logic.Time
	count := 0
	for i := 1; i < len(b.changes); i++ {
		for line := range b.lines {
			if (b.changes[i].Levels^b.changes[i-1].Levels)>>line&1 == 0 {
				continue
			}
			from := b.changes[since[line]]
			if width := b.changes[i].At - from.At; from.Kind == logic.Edge && b.IsGlitch(width) && b.matters(line, since[line]) {
				if count++; count == 1 {
					firstAt = from.At
				}
				longest = max(longest, width)
			}
			since[line] = i
		}
	}
	switch count {
	case 0:
		return ""
	case 1:
		return b.GlitchNote(fmt.Sprintf("a pulse of %v at %v is", longest, firstAt), longest)
	}
	return b.GlitchNote(fmt.Sprintf("%d pulses of up to %v, the first at %v, are", count, longest, firstAt), longest)
}

// IsGlitch reports whether a pulse is far shorter than the clock's, and than any that a host makes on purpose.
func (b *Bench) IsGlitch(width logic.Time) bool {
	return width*glitchRatio < b.pulse && width < logic.Microsecond
}

// GlitchNote completes a sentence about glitches with a filter width that takes them and spares the clock.
func (b *Bench) GlitchNote(subject string, longest logic.Time) string {
	width := logic.Picosecond
	for i := 0; width <= longest+longest/4; i++ {
		width = width * [...]logic.Time{4, 5, 4}[i%3] / 2 // 1, 2, 5, 10
	}
	return fmt.Sprintf("%s far shorter than the clock's %v; if that is noise, filter it with --glitch %s", subject, b.pulse, strings.ReplaceAll(width.String(), " ", ""))
}

func (b *Bench) undersampled(period logic.Time) string {
	edges, single := b.sample.traces[b.clock].edges, 0
	for i := 1; i < len(edges); i++ {
		if 2*(edges[i]-edges[i-1]) < 3*period {
			single++
		}
	}
	if len(edges) < edgesPerByte || 4*single < len(edges) {
		return ""
	}
	return fmt.Sprintf("the sample rate is too low for the clock: %d%% of its pulses last one sample, so some may be missing; sample at least 4 times as fast", 100*single/len(edges))
}

// wrongEdge notices data that moves with the very edge that takes it.
func (b *Bench) wrongEdge() string {
	clock, data := logic.Levels(1)<<b.clock, logic.Levels(2)<<b.clock
	moves, onRise := 0, 0
	for i := 1; i < len(b.changes); i++ {
		if changed := b.changes[i].Levels ^ b.changes[i-1].Levels; changed&data != 0 {
			if moves++; changed&b.changes[i].Levels&clock != 0 {
				onRise++
			}
		}
	}
	if onRise < 4 || 2*onRise < moves {
		return ""
	}
	return "the data mostly changes in the same sample as the clock rises; the host uses the other clock edge, or the sample rate is too low to see the set-up time"
}

// StrobeIsActiveHigh notices a clock that runs only while the strobe is high.
func (b *Bench) StrobeIsActiveHigh() bool {
	return b.bus == logic.FourWire && len(b.changes) > 0 && b.share < convincing && b.sample.inverted(0).framesAll(0, 1)
}

// idleLevel notices a clock that is out of its idle level as frames begin, which adds a bit to them.
func (b *Bench) idleLevel() string {
	rises, suspects, startedLow := 0, 0, false
	for i := 1; i < len(b.changes); i++ {
		levels, changed := b.changes[i].Levels, b.changes[i].Levels^b.changes[i-1].Levels
		switch {
		case changed&^levels&fourwire.STB != 0:
			rises, startedLow = 0, levels&fourwire.CLK == 0
		case changed&fourwire.STB != 0 && startedLow && rises > 8 && rises%8 == 1 && levels&fourwire.CLK != 0:
			suspects++
		}
		if changed&levels&fourwire.CLK != 0 && levels&fourwire.STB == 0 {
			rises++
		}
	}
	if suspects == 0 {
		return ""
	}
	return fmt.Sprintf("the clock is low when stb falls and high when it rises in %d of the frames, and the move to its idle level counts as an extra bit; set the idle level before the strobe", suspects)
}
