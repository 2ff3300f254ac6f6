package guess

import (
	"cmp"
	"slices"

	"github.com/ledscope/ledscope/internal/pinmap"
	"github.com/ledscope/ledscope/logic"
)

// Wiring is a bus that some channels behave as.
type Wiring struct {
	Bus   logic.Bus
	Lines pinmap.Map
	// Frames is how many well-formed frames speak for it.
	Frames int
	share  float64
}

// Clock returns the channel of the bus's clock.
func (w *Wiring) Clock() int {
	if channel, ok := w.Lines.Channel(pinmap.SCL); ok {
		return channel
	}
	channel, _ := w.Lines.Channel(pinmap.CLK)
	return channel
}

const (
	// convincing is the share of the traffic that must be well formed. Chance gives one frame in eight or nine.
	convincing = 0.7
	// mostBusy bounds the search, which tries every pair of channels.
	mostBusy     = 64
	edgesPerByte = 16
	// glitchRatio is how much shorter than a clock pulse a glitch is.
	glitchRatio = 8
)

// Wirings returns the buses that the sample convincingly shows, best first. One
// is an answer; none or several are not. An empty bus stands for either, and
// the lines that are given must keep their roles.
func (s *Sample) Wirings(bus logic.Bus, given pinmap.Map) []Wiring {
	found := s.search(bus, given)
	// Noise on the edges hides a bus, so look again without it.
	if len(found) == 0 {
		for _, width := range s.glitchWidths() {
			if found = s.without(width).search(bus, given); len(found) > 0 {
				break
			}
		}
	}
	if len(found) == 0 && bus == "" {
		found = s.activeHigh(given)
	}
	slices.SortStableFunc(found, func(a, b Wiring) int { return cmp.Compare(b.Frames, a.Frames) })
	// A line has one job. Of two readings that share one, the far weaker is a coincidence.
	return slices.DeleteFunc(slices.Clone(found), func(w Wiring) bool {
		return slices.ContainsFunc(found, func(rival Wiring) bool {
			shared := slices.ContainsFunc(w.Lines, func(l pinmap.Line) bool { return rival.Lines.Uses(l.Channel) })
			return shared && (rival.share >= w.share+0.15 && rival.Frames >= w.Frames || rival.Bus != w.Bus && rival.Frames >= 4*w.Frames)
		})
	})
}

// activeHigh looks for a strobe bus of no known chip, whose bytes are worth showing all the same.
func (s *Sample) activeHigh(given pinmap.Map) (found []Wiring) {
	busy := s.busy()
	for _, stb := range busy[:min(len(busy), mostBusy)] {
		turned := s.inverted(stb)
		for _, clock := range busy[:min(len(busy), mostBusy)] {
			if clock == stb || !turned.framesAll(stb, clock) {
				continue
			}
			t := asStrobe(turned.merge(nil, stb, clock))
			for _, lines := range turned.dataLines(stb, clock, busy) {
				if w := (Wiring{logic.FourWire, lines, t.frames, t.share()}); t.frames > 2 && w.keeps(given) {
					found = append(found, w)
				}
			}
		}
	}
	return found
}

// glitchWidths returns a filter width for each of the busiest channels, taken as a clock.
func (s *Sample) glitchWidths() []logic.Time {
	busy := s.busy()
	slices.SortStableFunc(busy, func(a, b int) int { return cmp.Compare(s.Edges(b), s.Edges(a)) })
	var widths []logic.Time
	for _, channel := range busy[:min(len(busy), 3)] {
		widths = append(widths, s.traces[channel].pulse()/glitchRatio)
	}
	return widths
}

// busy returns the channels that change, less the copies of one signal that a simulation has.
func (s *Sample) busy() []int {
	var channels []int
	for i, t := range s.traces {
		if len(t.edges) > 0 && !slices.ContainsFunc(channels, func(j int) bool {
			return t.initial == s.traces[j].initial && slices.Equal(t.edges, s.traces[j].edges)
		}) {
			channels = append(channels, i)
		}
	}
	return channels
}

func (s *Sample) search(bus logic.Bus, given pinmap.Map) []Wiring {
	busy := s.busy()
	if len(busy) > mostBusy {
		return nil
	}
	var found []Wiring
	var pair []logic.Change
	for _, clock := range busy {
		for _, other := range busy {
			if other == clock || s.Edges(clock) < edgesPerByte {
				continue
			}
			if bus != logic.FourWire {
				pair = s.merge(pair, clock, other)
				if t := asTwoWire(pair); t.share() >= convincing && (t.answered || !s.runsFree(clock, t.frames, false)) {
					found = append(found, Wiring{logic.I2C, pinmap.Map{}.With(pinmap.SCL, clock).With(pinmap.SDA, other), t.frames, t.share()})
				}
			}
			if bus != logic.I2C {
				pair = s.merge(pair, other, clock)
				inside, outside := clocksInFrames(pair)
				if t := asStrobe(pair); t.share() >= convincing && !s.runsFree(clock, t.frames, 4*outside > inside) {
					for _, lines := range s.dataLines(other, clock, busy) {
						found = append(found, Wiring{logic.FourWire, lines, t.frames, t.share()})
					}
				}
			}
		}
	}
	return slices.DeleteFunc(found, func(w Wiring) bool { return !w.keeps(given) })
}

// keeps reports whether the wiring agrees with the lines that the user gave, and takes them over.
func (w *Wiring) keeps(given pinmap.Map) bool {
	given, err := given.For(w.Bus)
	if err != nil {
		return false
	}
	isData := func(role pinmap.Role) bool { return role == pinmap.DIN || role == pinmap.DIO }
	for _, line := range w.Lines {
		i := slices.IndexFunc(given, func(l pinmap.Line) bool { return l.Role == line.Role || isData(l.Role) && isData(line.Role) })
		switch {
		case i >= 0 && line.Role == pinmap.DOUT, line.Role == pinmap.DOUT && given.Has(pinmap.DIO):
		case i >= 0 && given[i].Channel != line.Channel, i < 0 && given.Uses(line.Channel):
			return false
		case i < 0 && line.Role == pinmap.DIO && given.Has(pinmap.DOUT):
			given = given.With(pinmap.DIN, line.Channel)
		case i < 0:
			given = given.With(line.Role, line.Channel)
		}
	}
	w.Lines = given
	return true
}
