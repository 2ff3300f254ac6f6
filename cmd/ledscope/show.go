package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/spf13/cobra"

	"github.com/ledscope/ledscope"
	"github.com/ledscope/ledscope/internal/reports"
	"github.com/ledscope/ledscope/logic"
)

type showCommand struct {
	capture captureFlags
	output  outputFlags
	at      *logic.Time
	settle  logic.Time
	dots    bool
}

func newShowCommand() *cobra.Command {
	var c showCommand
	cmd := &cobra.Command{
		Use:   "show CAPTURE",
		Short: "Draw what the display showed, at each change or at one time",
		Long: `Draw the display, with the chip's state and RAM, after each frame that changed
them or at one time. What the capture has not shown is unknown, and printed as
"?". Without --panel, a plain wiring is assumed.`,
		Example: `  ledscope show panel.csv --panel bct72323-dvd7 --settle 5ms
  ledscope show panel.csv --chip tm1628 --at 1.5s --dots`,
		Args: arguments(1, 1),
		RunE: func(cmd *cobra.Command, args []string) error { return c.run(cmd.Context(), args[0]) },
	}
	flags := cmd.Flags()
	flags.Var(timeFlag(&c.at), "at", "show only the state at this time, e.g. 1.5s")
	flags.Var(lengthFlag(&c.settle), "settle", "hide the states that last less than this, e.g. 5ms")
	flags.BoolVar(&c.dots, "dots", false, "draw a map of segments by grids, not digits")
	c.capture.register(cmd)
	c.capture.registerPanel(cmd)
	c.output.register(cmd, reports.ListFormats)
	return cmd
}

func (c *showCommand) run(ctx context.Context, path string) error {
	a, err := c.capture.openDisplay(ctx, path)
	if err != nil {
		return err
	}
	defer release(a)
	setup := a.Setup()
	if setup.Info.Untimed && (c.at != nil || c.settle > 0) {
		return fmt.Errorf("%s: no sample rate in this file, so --at and --settle have no times to go by; pass one, e.g. --samplerate 24MHz", setup.Name)
	}
	if setup.Panel.Assumed && !c.dots && c.output.format == reports.Table {
		tell(`%s: the wiring is assumed (%s); if the digits look wrong, pass --panel or try "ledscope learn"`, setup.Name, setup.Panel.Summary)
	}
	return c.output.write(c.capture.inputs(path), func(w io.Writer, style reports.Style) error {
		states := reports.States(w, c.output.format, setup, c.dots, style)
		var result *ledscope.Result
		if c.at != nil {
			result, err = showAt(ctx, a, *c.at, states)
		} else {
			result, err = showChanges(ctx, a, c.settle, states)
		}
		return finishRun(ctx, a, result, cmp.Or(err, states.Close(err)))
	})
}

// settler passes on a chip's state only once it has stood for a while, and only if it is news.
type settler struct {
	settle         logic.Time
	states         *reports.Stream[*reports.Moment]
	waiting, shown []reports.Moment
}

// replace puts a moment at the end of a list that has one per chip.
func replace(list []reports.Moment, m reports.Moment) []reports.Moment {
	return append(slices.DeleteFunc(list, func(old reports.Moment) bool { return old.State.Device == m.State.Device }), m)
}

func (s *settler) frame(e *ledscope.Event) error {
	if err := s.release(e.Start - s.settle); err != nil {
		return err
	}
	if e.AfterGap {
		s.waiting, s.shown = s.waiting[:0], s.shown[:0]
	}
	for _, state := range e.Changed {
		s.waiting = replace(s.waiting, reports.Moment{At: e.Start, State: state})
	}
	return s.release(e.Start - s.settle)
}

func (s *settler) release(upTo logic.Time) error {
	for len(s.waiting) > 0 && s.waiting[0].At <= upTo {
		m := &s.waiting[0]
		if s.settle == 0 || !slices.ContainsFunc(s.shown, func(old reports.Moment) bool { return old.State == m.State }) {
			if err := s.states.Write(m); err != nil {
				return err
			}
			s.shown = replace(s.shown, *m)
		}
		s.waiting = slices.Delete(s.waiting, 0, 1)
	}
	return nil
}

func showChanges(ctx context.Context, a *ledscope.Analysis, settle logic.Time, states *reports.Stream[*reports.Moment]) (*ledscope.Result, error) {
	a.Hooks.Tick = states.Flush
	s := settler{settle: settle, states: states}
	result, err := a.Run(ctx, s.frame)
	if err = cmp.Or(err, s.release(logic.MaxTime)); err != nil {
		return result, err
	}
	return result, result.Unaddressed()
}

var errSeenEnough = errors.New("the time is past")

func showAt(ctx context.Context, a *ledscope.Analysis, at logic.Time, states *reports.Stream[*reports.Moment]) (*ledscope.Result, error) {
	var latest []reports.Moment
	result, err := a.Run(ctx, func(e *ledscope.Event) error {
		if e.Start > at {
			return errSeenEnough
		}
		if e.AfterGap {
			latest = nil
		}
		if e.Withdrawn != "" {
			latest = slices.DeleteFunc(latest, func(m reports.Moment) bool { return m.State.Device == e.Withdrawn })
		}
		for _, state := range e.Changed {
			latest = replace(latest, reports.Moment{At: e.Start, State: state})
		}
		return nil
	})
	if err != nil && !errors.Is(err, errSeenEnough) {
		return result, err
	}
	if err == nil && at > result.End {
		tell("%s: the capture ends at %v, before --at; this is its last state", a.Setup().Name, result.End)
	}
	if len(latest) == 0 {
		return result, fmt.Errorf("%s: no frame has set the chip's state by %v; leave out --at to see when it changes", a.Setup().Name, at)
	}
	slices.SortFunc(latest, func(a, b reports.Moment) int { return cmp.Compare(a.State.Device, b.State.Device) })
	for i := range latest {
		if err := states.Write(&latest[i]); err != nil {
			return result, err
		}
	}
	return result, nil
}
