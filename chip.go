package ledscope

import (
	"context"
	"strings"

	"github.com/ledscope/ledscope/chipstate"
	"github.com/ledscope/ledscope/internal/guess"
)

// chipSample is how many changes are read ahead to rank the chips: some 10,000 bytes of traffic.
const chipSample = 1 << 18

// guessChip takes the chip that the traffic fits best, if any.
func (a *Analysis) guessChip(ctx context.Context) {
	const nameIt = "name the chip with --chip to have its timing judged"
	s := &a.setup
	if p := a.opts.Panel; p != nil {
		if chip, err := chipstate.Lookup(p.Chip); err == nil && chip.Bus == s.Bus {
			s.Chip, s.Candidates = chip, []string{chip.Name}
			a.setup.note("reading the traffic as the %s's, as the panel says; %s", chip.Name, nameIt)
			return
		}
	}
	changes := a.feed.peek(ctx, chipSample)
	// A slow stream gets a little longer to show a few frames.
	for tries := 0; tries < 6 && a.feed.isStream && a.feed.ahead.err == nil && guess.Frames(changes, s.Bus) < enoughFrames; tries++ {
		changes = a.feed.peek(ctx, chipSample)
	}
	fits := guess.Chips(changes, s.Bus, outputOf(a.lines))
	if len(fits) == 0 {
		a.setup.note("no known chip fits this traffic, so only its bytes are shown")
		return
	}
	var equals []string
	for i, fit := range fits {
		if s.Candidates = append(s.Candidates, fit.Chip.Name); i > 0 && fit.Cost == fits[0].Cost && fit.Frames == fits[0].Frames {
			equals = append(equals, fit.Chip.Name)
		}
	}
	if s.Chip = fits[0].Chip; len(equals) == 0 {
		a.setup.note("the traffic fits the %s best; %s", s.Chip.Name, nameIt)
		return
	}
	a.setup.note("reading the traffic as the %s's, though it fits %s equally; %s", s.Chip.Name, strings.Join(equals, ", "), nameIt)
}
