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

func (s *Setup) note(format string, args ...any) {
	s.Notes = append(s.Notes, fmt.Sprintf(format, args...))
}

// diagnoseStart notes the mistakes at the bench that the start of the capture shows.
func (a *Analysis) diagnoseStart(ctx context.Context) {
	changes := a.feed.peek(ctx, startSample)
	a.bench = guess.NewBench(changes[:min(len(changes), startSample)], a.setup.Bus, a.lines, a.setup.Info.Channels)
	if a.opts.Chip == nil && a.bench.StrobeIsActiveHigh() {
		a.feed.invert(fourwire.STB)
		a.setup.note("no known chip fits this traffic, whose stb is active high; its bytes are shown least significant bit first")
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
	result.Setup.Notes = slices.Clip(result.Setup.Notes) // the analysis keeps its own list
	r.noteDeadLines(result)
	notePanelUnused(result)
	r.noteFiltered(result)
	r.noteLateGlitch(result)
}

func (r *run) noteDeadLines(result *Result) {
	s := &result.Setup
	for i, line := range s.Lines {
		// DOUT rests for as long as nothing is read.
		if r.moved>>i&1 != 0 || !r.began || line.Role == string(pinmap.DOUT) && !r.sawRead {
			continue
		}
		s.note("%s (channel %s) stays %s throughout; check its probe and --map", line.Role,
			pinmap.List(s.Info.Channels[line.Channel:][:1]), [...]string{"low", "high"}[r.last.Levels>>i&1])
		if line.Role == string(pinmap.DIN) || line.Role == string(pinmap.DIO) {
			result.deadData = line.Role
		}
	}
}

func notePanelUnused(result *Result) {
	p := result.Setup.Panel
	if p == nil || p.Assumed || len(result.States) == 0 {
		return
	}
	for i := range result.States {
		if _, reads := p.Read(&result.States[i]); reads {
			return
		}
	}
	result.Setup.note("%s shows nothing of any chip in this capture; check its device", p.Name)
}

func (r *run) noteFiltered(result *Result) {
	s, filter := &result.Setup, r.feed.glitch
	if filter == nil {
		return
	}
	var removed []string
	for i, line := range s.Lines {
		if n := filter.Removed[i]; n > 0 {
			result.Glitches += n
			removed = append(removed, fmt.Sprintf("%d on %s", n, line.Role))
		}
	}
	if len(removed) == 0 {
		s.note("--glitch removed nothing: no pulse is shorter than %v", r.opts.Glitch)
		return
	}
	s.note("--glitch removed pulses shorter than %v: %s, the first at %v", r.opts.Glitch, strings.Join(removed, ", "), filter.FirstAt)
}

// noteLateGlitch finds, in the shortest intervals, a glitch that came after the start of the capture.
func (r *run) noteLateGlitch(result *Result) {
	if result.Setup.Info.Untimed || r.bench.NotedGlitches {
		return
	}
	for _, row := range slices.Concat(result.Timing, result.Unlimited) {
		if isPulse(&row) && row.Count > 0 && r.bench.IsGlitch(row.Shortest) {
			result.Setup.note("%s", r.bench.GlitchNote(fmt.Sprintf("a %s of %v is", row.Limit.ID, row.Shortest), row.Shortest))
			return
		}
	}
}

func isPulse(row *chipstate.Timing) bool {
	return slices.ContainsFunc([]logic.Param{logic.ClkHigh, logic.ClkLow, logic.StbHigh, logic.BusFree},
		func(p logic.Param) bool { return p.String() == row.Limit.ID })
}
