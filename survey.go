package ledscope

import (
	"context"
	"errors"
	"io"
	"slices"

	"github.com/ledscope/ledscope/internal/glitch"
	"github.com/ledscope/ledscope/internal/guess"
	"github.com/ledscope/ledscope/internal/pinmap"
	"github.com/ledscope/ledscope/logic"
)

// survey reads a capture until its signals show a bus.
type survey struct {
	sample   *guess.Sample
	bus      logic.Bus
	given    pinmap.Map
	channels []logic.Channel
	glitch   logic.Time
	read     int // channels so far
}

func (a *Analysis) newSurvey(bus logic.Bus, given pinmap.Map) *survey {
	channels := a.setup.Info.Channels
	return &survey{sample: guess.NewSample(len(channels)), bus: bus, given: given, channels: channels, glitch: a.opts.Glitch}
}

func (s *survey) wirings() []guess.Wiring {
	found := s.sample.Wirings(s.bus, s.given)
	// A line that is probed both ways is the same bus twice.
	digital := slices.DeleteFunc(slices.Clone(found), func(w guess.Wiring) bool {
		return slices.ContainsFunc(w.Lines.Channels(), func(i int) bool { return s.channels[i].Analog })
	})
	if len(digital) > 0 {
		return digital
	}
	return found
}

// group returns the channels that one reading takes, and the filter for them.
func (s *survey) group(first int) ([]int, func([]logic.Change) []logic.Change) {
	var group []int
	for s.read = first; s.read < min(first+logic.MaxSelected, len(s.channels)); s.read++ {
		group = append(group, s.read)
	}
	if s.glitch == 0 {
		return group, func(changes []logic.Change) []logic.Change { return changes }
	}
	filter := glitch.New(s.glitch)
	return group, func(changes []logic.Change) []logic.Change { return filter.Apply(changes, false) }
}

// pass reads one group of a file's channels, apart from the reading that will be decoded.
func (s *survey) pass(ctx context.Context, in *input, first int) error {
	source, err := in.reopen()
	if err != nil {
		return err
	}
	defer func() { _ = source.Close() }()
	group, filter := s.group(first)
	err = source.Select(group)
	for err == nil && ctx.Err() == nil {
		var changes []logic.Change
		changes, err = source.Next()
		if s.sample.Add(filter(changes), first, len(group)) && len(group) == len(s.channels) && s.enough() {
			return nil
		}
	}
	if errors.Is(err, io.EOF) {
		return nil
	}
	return err
}

// enough reports whether a bus, or the clock that was given, has all the sample that it can get.
func (s *survey) enough() bool {
	if clock, ok := s.given.Channel(pinmap.CLK); ok {
		return s.sample.Full(clock)
	}
	return slices.ContainsFunc(s.wirings(), func(w guess.Wiring) bool { return w.Frames >= enoughFrames && s.sample.Full(w.Clock()) })
}

// stream reads the first group of channels into a feed, which keeps them for the run.
func (s *survey) stream(ctx context.Context, in *input) (*feed, error) {
	group, filter := s.group(0)
	if err := in.source.Select(group); err != nil {
		return nil, err
	}
	f := newFeed(in.source, true)
	for held := 0; held < mostHeld && ctx.Err() == nil; {
		ahead := f.peek(ctx, max(2*held, gridSample))
		s.sample.Add(filter(ahead[held:]), 0, len(group))
		if err := f.ahead.err; errors.Is(err, io.EOF) {
			break
		} else if err != nil {
			return f, err
		}
		if len(ahead) > held && slices.ContainsFunc(s.wirings(), func(w guess.Wiring) bool { return w.Frames >= enoughFrames }) {
			break
		}
		held = len(ahead)
	}
	return f, nil
}
