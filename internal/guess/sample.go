// Package guess works out from the signals what a user would otherwise have to
// say: the bus, its lines and the chip. It also spots mistakes at the bench.
// Where the evidence is thin or divided, it says so and does not choose.
package guess

import (
	"math/bits"
	"slices"

	"github.com/ledscope/ledscope/logic"
)

// mostEdges is how much of each channel is kept: some 450 bytes' worth of clock.
// The cap is per channel, so that a busy stranger does not crowd out the bus.
const mostEdges = 8192

// Sample is the first edges of each channel of a capture.
type Sample struct {
	traces     []trace
	start, end logic.Time
}

type trace struct {
	began   bool
	initial logic.Levels // 0 or 1
	edges   []logic.Time
}

func (t *trace) full() bool { return len(t.edges) >= mostEdges }

// NewSample returns an empty sample of so many channels.
func NewSample(channels int) *Sample { return &Sample{traces: make([]trace, channels)} }

// Add takes the next changes of n channels, of which bit 0 is the channel
// first. It reports whether that filled a channel's share.
func (s *Sample) Add(changes []logic.Change, first, n int) (filled bool) {
	if len(changes) == 0 {
		return false
	}
	traces := s.traces[first : first+n]
	var levels, wanted logic.Levels
	for i := range traces {
		t := &traces[i]
		if !t.began {
			t.began, t.initial, s.start = true, changes[0].Levels>>i&1, changes[0].At
			t.edges = make([]logic.Time, 0, min(len(changes), mostEdges))
		}
		if levels |= (t.initial ^ logic.Levels(len(t.edges)&1)) << i; !t.full() {
			wanted |= 1 << i
		}
	}
	for _, c := range changes {
		for changed := (c.Levels ^ levels) & wanted; changed != 0; changed &= changed - 1 {
			i := bits.TrailingZeros32(uint32(changed))
			if traces[i].edges = append(traces[i].edges, c.At); traces[i].full() {
				wanted, filled = wanted&^(1<<i), true
			}
		}
		levels = c.Levels
	}
	s.end = max(s.end, changes[len(changes)-1].At, s.start)
	return filled
}

// Edges returns how many edges of a channel the sample holds.
func (s *Sample) Edges(channel int) int { return len(s.traces[channel].edges) }

// Full reports whether the sample takes no more of a channel.
func (s *Sample) Full(channel int) bool { return s.traces[channel].full() }

// merge returns some channels as one stretch, for as long as all of them were kept.
func (s *Sample) merge(changes []logic.Change, channels ...int) []logic.Change {
	var levels logic.Levels
	var rest [4][]logic.Time
	end, most := s.end, 2
	for i, channel := range channels {
		t := &s.traces[channel]
		most += len(t.edges)
		if levels, rest[i] = levels|t.initial<<i, t.edges; t.full() {
			end = min(end, t.edges[len(t.edges)-1])
		}
	}
	changes = append(slices.Grow(changes[:0], most), logic.Change{At: s.start, Levels: levels, Kind: logic.Begin})
	for {
		at := logic.MaxTime
		for _, edges := range rest[:len(channels)] {
			if len(edges) > 0 {
				at = min(at, edges[0])
			}
		}
		if at > end || at == logic.MaxTime {
			return append(changes, logic.Change{At: end, Levels: levels, Kind: logic.End})
		}
		for i, edges := range rest[:len(channels)] {
			if len(edges) > 0 && edges[0] == at {
				levels, rest[i] = levels^1<<i, edges[1:]
			}
		}
		changes = append(changes, logic.Change{At: at, Levels: levels})
	}
}

// pulse returns the usual length of a clock's shorter half, or 0 if it has too few edges.
func (t *trace) pulse() logic.Time {
	const fewest = 8
	if len(t.edges) < fewest {
		return 0
	}
	halves := [2][]logic.Time{make([]logic.Time, 0, len(t.edges)/2), make([]logic.Time, 0, len(t.edges)/2)}
	for i := 1; i < len(t.edges); i++ {
		halves[i&1] = append(halves[i&1], t.edges[i]-t.edges[i-1])
	}
	// A quantile above the middle, since bursts of glitches may be half of all pulses.
	usual := func(lengths []logic.Time) logic.Time { slices.Sort(lengths); return lengths[len(lengths)*3/4] }
	return min(usual(halves[0]), usual(halves[1]))
}

// without returns the sample less its pulses shorter than width. It is for judging only.
func (s *Sample) without(width logic.Time) *Sample {
	clean := &Sample{traces: slices.Clone(s.traces), start: s.start, end: s.end}
	for i := range clean.traces {
		t := &clean.traces[i]
		var edges []logic.Time
		for _, at := range t.edges {
			if n := len(edges); n > 0 && at-edges[n-1] < width {
				edges = edges[:n-1]
			} else {
				edges = append(edges, at)
			}
		}
		if t.full() && len(edges) < len(t.edges) {
			clean.end = min(clean.end, t.edges[len(t.edges)-1])
		}
		t.edges = edges
	}
	return clean
}
