package ledscope

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/ledscope/ledscope/chipstate"
	"github.com/ledscope/ledscope/decode/fourwire"
	"github.com/ledscope/ledscope/internal/guess"
	"github.com/ledscope/ledscope/internal/pinmap"
	"github.com/ledscope/ledscope/logic"
)

func (a *Analysis) note(format string, args ...any) {
	a.setup.Notes = append(a.setup.Notes, fmt.Sprintf(format, args...))
}

// diagnoseStart notes the mistakes at the bench that the start of the capture shows.
func (a *Analysis) diagnoseStart(ctx context.Context) {
	changes := a.feed.peek(ctx, startSample)
	a.bench = guess.NewBench(changes[:min(len(changes), startSample)], a.setup.Bus, a.lines, a.setup.Info.Channels)
	if a.opts.Chip == nil && a.bench.StrobeIsActiveHigh() {
		a.feed.invert(fourwire.STB)
		a.note("no known chip fits this traffic, whose stb is active high; its bytes are shown least significant bit first")
		return
	}
	if !a.setup.Info.Untimed { // the advice is in times
		a.setup.Notes = append(a.setup.Notes, a.bench.Notes(a.setup.Resolution.Period, a.setup.Info.Rate > 0)...)
	}
}

// watchLines looks for a first edge on each line, for as long as one lacks it.
func (r *run) watchLines(changes []logic.Change) {
	awaited := logic.Levels(1)<<len(r.setup.Lines) - 1
	for i, before := 0, r.last.Levels; i < len(changes) && r.moved&awaited != awaited; i++ {
		if changes[i].Kind == logic.Edge {
			r.moved |= changes[i].Levels ^ before
		}
		before = changes[i].Levels
	}
}

// diagnoseEnd notes what only the whole run shows.
func (r *run) diagnoseEnd(result *Result) {
	s := &result.Setup
	note := func(format string, args ...any) { s.Notes = append(slices.Clip(s.Notes), fmt.Sprintf(format, args...)) }
	var removed []string
	for i, line := range s.Lines {
		// DOUT rests for as long as nothing is read.
		if r.moved>>i&1 == 0 && r.began && (line.Role != string(pinmap.DOUT) || r.sawRead) {
			note("%s (channel %s) stays %s throughout; check its probe and --map", line.Role,
				pinmap.List(s.Info.Channels[line.Channel:][:1]), [...]string{"low", "high"}[r.last.Levels>>i&1])
			if line.Role == string(pinmap.DIN) || line.Role == string(pinmap.DIO) {
				result.deadData = line.Role
			}
		}
		if filter := r.feed.glitch; filter != nil && filter.Removed[i] > 0 {
			result.Glitches += filter.Removed[i]
			removed = append(removed, fmt.Sprintf("%d on %s", filter.Removed[i], line.Role))
		}
	}
	if p := s.Panel; p != nil && !p.Assumed && len(result.States) > 0 && !slices.ContainsFunc(result.States, func(state chipstate.State) bool {
		_, reads := p.Read(&state)
		return reads
	}) {
		note("%s shows nothing of any chip in this capture; check its device", p.Name)
	}
	if len(removed) > 0 {
		note("--glitch removed pulses shorter than %v: %s, the first at %v", r.opts.Glitch, strings.Join(removed, ", "), r.feed.glitch.FirstAt)
	} else if r.opts.Glitch > 0 {
		note("--glitch removed nothing: no pulse is shorter than %v", r.opts.Glitch)
	}
	if s.Info.Untimed || slices.ContainsFunc(s.Notes, func(note string) bool { return strings.Contains(note, "with --glitch") }) {
		return
	}
	for _, row := range slices.Concat(result.Timing, result.Unlimited) {
		if isPulse(&row) && row.Count > 0 && r.bench.IsGlitch(row.Shortest) {
			note("%s", r.bench.GlitchNote(fmt.Sprintf("a %s of %v is", row.Limit.ID, row.Shortest), row.Shortest))
			return
		}
	}
}

func isPulse(row *chipstate.Timing) bool {
	return slices.ContainsFunc([]logic.Param{logic.ClkHigh, logic.ClkLow, logic.StbHigh, logic.BusFree},
		func(p logic.Param) bool { return p.String() == row.Limit.ID })
}

// chipSample is how many changes are read ahead to rank the chips: some 10,000 bytes of traffic.
const chipSample = 1 << 18

// guessChip takes the chip that the traffic fits best, if any.
func (a *Analysis) guessChip(ctx context.Context) {
	const nameIt = "name the chip with --chip to have its timing judged"
	s := &a.setup
	if p := a.opts.Panel; p != nil {
		if chip, err := chipstate.Lookup(p.Chip); err == nil && chip.Bus == s.Bus {
			s.Chip, s.Candidates = chip, []string{chip.Name}
			a.note("reading the traffic as the %s's, as the panel says; %s", chip.Name, nameIt)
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
		a.note("no known chip fits this traffic, so only its bytes are shown")
		return
	}
	var equals []string
	for i, fit := range fits {
		if s.Candidates = append(s.Candidates, fit.Chip.Name); i > 0 && fit.Cost == fits[0].Cost && fit.Frames == fits[0].Frames {
			equals = append(equals, fit.Chip.Name)
		}
	}
	if s.Chip = fits[0].Chip; len(equals) == 0 {
		a.note("the traffic fits the %s best; %s", s.Chip.Name, nameIt)
		return
	}
	a.note("reading the traffic as the %s's, though it fits %s equally; %s", s.Chip.Name, strings.Join(equals, ", "), nameIt)
}
