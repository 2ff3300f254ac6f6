package main

import (
	"cmp"
	"slices"

	"github.com/ledscope/ledscope"
	"github.com/ledscope/ledscope/chipstate"
	"github.com/ledscope/ledscope/internal/reports"
	"github.com/ledscope/ledscope/logic"
)

// settler passes on a chip's state only once it has stood for a while, and only if it is news.
type settler struct {
	settle logic.Time
	*reports.Stream[*reports.Moment]
	waiting, shown []reports.Moment
	ramSince       map[string]logic.Time // by device
}

func newSettler(settle logic.Time, states *reports.Stream[*reports.Moment]) *settler {
	return &settler{settle: settle, Stream: states, ramSince: map[string]logic.Time{}}
}

// replace puts a moment at the end of a list that has one per chip.
func replace(list []reports.Moment, m reports.Moment) []reports.Moment {
	return append(slices.DeleteFunc(list, func(old reports.Moment) bool { return old.State.Device == m.State.Device }), m)
}

// follow brings a list of each chip's latest state up to date, and keeps it in order of device.
func follow(latest []reports.Moment, e *ledscope.Event) []reports.Moment {
	latest = slices.DeleteFunc(latest, func(m reports.Moment) bool { return e.AfterGap || e.Withdrawn != "" && m.State.Device == e.Withdrawn })
	for _, state := range e.Changed {
		latest = replace(latest, reports.Moment{At: e.Start, State: state})
	}
	slices.SortFunc(latest, func(a, b reports.Moment) int { return cmp.Compare(a.State.Device, b.State.Device) })
	return latest
}

func (s *settler) Write(e *ledscope.Event) error {
	if err := s.release(e.Start - s.settle); err != nil {
		return err
	}
	if e.AfterGap {
		s.waiting, s.shown = s.waiting[:0], s.shown[:0]
	}
	for _, state := range e.Changed {
		if s.settle > 0 && !holdsRAM(s.waiting, &state) {
			s.ramSince[state.Device] = e.Start
		}
		s.waiting = replace(s.waiting, reports.Moment{At: e.Start, State: state})
	}
	return s.release(e.Start - s.settle)
}

func holdsRAM(list []reports.Moment, state *chipstate.State) bool {
	return slices.ContainsFunc(list, func(m reports.Moment) bool { return m.State.Device == state.Device && m.State.RAM() == state.RAM() })
}

// due reports whether a state has stood long enough, or its text has while the brightness kept changing.
func (s *settler) due(m *reports.Moment, upTo logic.Time) bool {
	return m.At <= upTo || s.ramSince[m.State.Device] <= upTo && !holdsRAM(s.shown, &m.State)
}

func (s *settler) release(upTo logic.Time) error {
	for len(s.waiting) > 0 && s.due(&s.waiting[0], upTo) {
		m := &s.waiting[0]
		if s.settle == 0 || !slices.ContainsFunc(s.shown, func(old reports.Moment) bool { return old.State == m.State }) {
			if err := s.Stream.Write(m); err != nil {
				return err
			}
			s.shown = replace(s.shown, *m)
		}
		s.waiting = slices.Delete(s.waiting, 0, 1)
	}
	return nil
}
