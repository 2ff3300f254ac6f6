package importers

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"strconv"

	"github.com/ledscope/ledscope/logic"
)

// parser is the part of a source that knows a format.
type parser interface {
	// follow receives the selection, already checked.
	follow(channels []int)
	// parse adds what has arrived to the timeline. It waits for input only
	// while it has added nothing, and returns io.EOF after the last sample.
	parse(*timeline) error
}

// source gives every parser the behaviour that [logic.AnalogSource] promises.
type source struct {
	name     string
	path     string       // set if the capture was opened by path
	file     *meteredFile // nil for a pipe
	cleanups []func() error
	info     logic.Info
	parser   parser
	selected bool
	timeline timeline
	err      error // returned once the changes ahead of it have been
}

func (s *source) Info() logic.Info { return s.info }

func (s *source) Select(channels []int) error {
	if s.selected {
		return errors.New("importers: Select was called twice")
	}
	if len(channels) == 0 || len(channels) > logic.MaxSelected {
		return fmt.Errorf("importers: select 1 to %d channels, not %d", logic.MaxSelected, len(channels))
	}
	for i, channel := range channels {
		if channel < 0 || channel >= len(s.info.Channels) {
			return fmt.Errorf("importers: no channel %d among the %d of %s", channel, len(s.info.Channels), s.name)
		}
		if slices.Contains(channels[:i], channel) {
			return fmt.Errorf("importers: channel %d is selected twice", channel)
		}
	}
	s.selected = true
	s.parser.follow(channels)
	return nil
}

func (s *source) Next() ([]logic.Change, error) {
	t := &s.timeline
	t.slopes = t.slopes[:0]
	if s.err != nil {
		return nil, s.err
	}
	if !s.selected {
		return nil, errors.New("importers: Next was called before Select")
	}
	if s.err = t.refill(s.parser); s.err != nil && !errors.Is(s.err, io.EOF) {
		s.err = inFile(s.name, s.err)
	}
	slices.SortStableFunc(t.slopes, func(a, b logic.Slope) int { return cmp.Compare(a.Start, b.Start) })
	for i := range t.slopes {
		t.slopes[i].Start += t.origin
	}
	if len(t.changes) == 0 {
		return nil, s.err
	}
	if t.origin != 0 {
		for i := range t.changes {
			t.changes[i].At += t.origin
		}
	}
	return t.changes, nil
}

func (s *source) Slopes() []logic.Slope { return s.timeline.slopes }

func (s *source) Close() error {
	var errs []error
	for _, cleanup := range s.cleanups {
		errs = append(errs, cleanup())
	}
	s.cleanups, s.err = nil, inFile(s.name, os.ErrClosed)
	return errors.Join(errs...)
}

// namedChannel makes a channel, which goes by its position if it has no name.
func namedChannel(name string, position int) logic.Channel {
	if name == "" {
		name = strconv.Itoa(position)
	}
	return logic.Channel{Name: name}
}
