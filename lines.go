package ledscope

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/ledscope/ledscope/internal/guess"
	"github.com/ledscope/ledscope/internal/pinmap"
	"github.com/ledscope/ledscope/logic"
)

// chooseLines settles the bus and the channel of each of its lines, from the
// map, else from the channels' names, else from how the signals behave.
func (a *Analysis) chooseLines(ctx context.Context, in *input) error {
	channels := a.setup.Info.Channels
	given, err := pinmap.Parse(a.opts.Map, channels)
	if err != nil {
		return a.inCapture(err)
	}
	bus := cmp.Or(a.opts.Bus, given.Bus())
	if a.opts.Chip != nil {
		bus = a.opts.Chip.Bus
	}
	var named []guess.Wiring
	for _, candidate := range []logic.Bus{logic.FourWire, logic.I2C} {
		if bus != "" && bus != candidate {
			continue
		}
		lines, err := given.For(candidate)
		if err != nil {
			return a.inCapture(err)
		}
		if lines = lines.Complete(candidate, channels); len(lines.Missing(candidate)) == 0 {
			named = append(named, guess.Wiring{Bus: candidate, Lines: lines})
		}
	}
	if len(named) == 0 {
		return a.guessLines(ctx, in, bus, given)
	}
	if first := &named[0]; len(given) == 0 && in.reopen != nil && first.Lines.Has(pinmap.DIN) && !first.Lines.Has(pinmap.DOUT) {
		a.findOutput(ctx, in, first)
	}
	if a.useLines(named[0]); len(named) > 1 && len(given) == 0 {
		a.setup.note("the channels' names show two buses, and this is the fourwire one; pass --bus i2c for the other")
	}
	return nil
}

// findOutput looks for a DOUT that has no name, or the keys would be read off DIN.
func (a *Analysis) findOutput(ctx context.Context, in *input, w *guess.Wiring) {
	channels := a.setup.Info.Channels
	if len(channels) == len(w.Lines) || len(channels) > logic.MaxSelected {
		return
	}
	s := a.newSurvey(w.Bus, w.Lines)
	_ = s.pass(ctx, in, 0) // the run will come to any fault in the file
	if found := s.wirings(); len(found) == 1 && found[0].Lines.Has(pinmap.DOUT) {
		w.Lines = found[0].Lines
		a.setup.note("the chip answers on a channel with no such name, so this is read with --map %s", w.Lines.Flag(channels))
	}
}

func (a *Analysis) useLines(w guess.Wiring) {
	a.lines, a.setup.Bus, a.setup.Map = w.Lines, w.Bus, w.Lines.Flag(a.setup.Info.Channels)
	for _, line := range w.Lines {
		if line.Channel != pinmap.NotProbed {
			a.setup.Lines = append(a.setup.Lines, Line{Role: string(line.Role), Channel: line.Channel})
		}
	}
}

// LinesError says that the signals do not settle which channel is which line.
type LinesError struct {
	Name string
	Info logic.Info
	// Maps lists the values of Options.Map that fit, if several do.
	Maps []string

	bus    logic.Bus
	silent []logic.Channel
}

func (e *LinesError) Error() string {
	if len(e.Maps) > 0 {
		return fmt.Sprintf("%s: unsure which lines to decode, since the signals fit more than one bus; choose with --map %s",
			e.Name, strings.Join(e.Maps[:min(len(e.Maps), 4)], " or --map "))
	}
	for _, other := range []logic.Bus{logic.FourWire, logic.I2C} {
		if len(pinmap.Map{}.Complete(other, e.Info.Channels).Missing(other)) == 0 && e.bus != "" && other != e.bus {
			return fmt.Sprintf("%s: the channels %s are named for the %s bus, and show no %s bus; check --chip, or name the lines, e.g. --map %s",
				e.Name, pinmap.List(e.Info.Channels), other, e.bus, pinmap.Example(e.bus))
		}
	}
	what, why := "an STB/CLK/DIN or I2C bus", ""
	if e.bus != "" {
		what = "the " + string(e.bus) + " bus"
	}
	if slices.ContainsFunc(e.silent, func(c logic.Channel) bool { return c.Analog }) && len(e.Info.Channels)-len(e.silent) < 2 {
		why = " (no logic swing on " + pinmap.List(e.silent) + "; for a small one, pass --threshold)"
	} else if n := len(e.silent); n == len(e.Info.Channels) {
		why = " (none of them ever changes)"
	} else if n > 0 && len(e.Info.Channels)-n < 3 {
		why = " (no edge on " + pinmap.List(e.silent) + "; a probe may be off)"
	}
	return fmt.Sprintf("%s: unsure which lines to decode, since the channels %s do not behave as %s%s; name the lines, e.g. --map %s",
		e.Name, pinmap.List(e.Info.Channels), what, why, pinmap.Example(e.bus))
}

const (
	// mostGuessed bounds the passes over a file, each of which reads 32 channels.
	mostGuessed = 8 * logic.MaxSelected
	// mostHeld bounds what is kept of a stream, which cannot be read again.
	mostHeld     = 1 << 20
	enoughFrames = 8
)

func (a *Analysis) guessLines(ctx context.Context, in *input, bus logic.Bus, given pinmap.Map) error {
	channels := a.setup.Info.Channels
	s := a.newSurvey(bus, given)
	var err error
	switch {
	case in.reopen == nil:
		a.feed, err = s.stream(ctx, in)
	case len(channels) <= mostGuessed:
		for first := 0; first < len(channels) && err == nil; first += logic.MaxSelected {
			err = s.pass(ctx, in, first)
		}
	}
	found := s.wirings()
	if len(found) == 1 && ctx.Err() == nil { // the run will come to any fault in the file
		a.useLines(found[0])
		a.setup.note("the signals fit the %s bus with --map %s", a.setup.Bus, a.setup.Map)
		return nil
	}
	if err = cmp.Or(context.Cause(ctx), err); err != nil {
		return err
	}
	unsure := &LinesError{Name: a.setup.Name, Info: a.setup.Info, bus: bus}
	for _, w := range found {
		unsure.Maps = append(unsure.Maps, w.Lines.Flag(channels))
	}
	for i, channel := range channels[:s.read] {
		if s.sample.Edges(i) == 0 {
			unsure.silent = append(unsure.silent, channel)
		}
	}
	return unsure
}
