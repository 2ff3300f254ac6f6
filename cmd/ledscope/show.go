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

func newShowCommand() *cobra.Command {
	var capture captureFlags
	var output outputFlags
	var at *logic.Time
	cmd := &cobra.Command{
		Use:   "show CAPTURE",
		Short: "Show what the display held, at each change or at one time",
		Long: `Show the chip's state and display RAM after each frame that changed them, or
at one time. What the capture has not shown is unknown, and printed as "?".`,
		Example: `  ledscope show panel.csv --chip bct72323
  ledscope show panel.csv --chip bct72323 --at 1.5s --format json`,
		Args: arguments(1, 1),
		RunE: func(cmd *cobra.Command, args []string) error {
			if capture.opts.Chip == nil {
				return errors.New("show needs the chip; pass one, e.g. --chip bct72323")
			}
			a, err := openCapture(cmd.Context(), args[0], capture.opts)
			if err != nil {
				return err
			}
			defer release(a)
			tellNotes(a.Setup())
			return output.write(args, func(w io.Writer, style reports.Style) error {
				states := reports.States(w, output.format, a.Setup(), style)
				if at != nil {
					err = showAt(cmd.Context(), a, *at, states)
				} else {
					err = showChanges(cmd.Context(), a, states)
				}
				return cmp.Or(err, states.Close(err))
			})
		},
	}
	cmd.Flags().Var(timeFlag(&at), "at", "show only the state at this time, e.g. 1.5s")
	capture.register(cmd)
	output.register(cmd, reports.StateFormats)
	return cmd
}

func showChanges(ctx context.Context, a *ledscope.Analysis, states *reports.Stream[*reports.Moment]) error {
	a.Hooks.Idle = states.Flush
	result, err := a.Run(ctx, func(e *ledscope.Event) error {
		for _, state := range e.Changed {
			if err := states.Write(&reports.Moment{At: e.Start, State: state}); err != nil {
				return err
			}
		}
		return nil
	})
	if err != nil {
		return err
	}
	return result.Unaddressed()
}

var errSeenEnough = errors.New("the time is past")

func showAt(ctx context.Context, a *ledscope.Analysis, at logic.Time, states *reports.Stream[*reports.Moment]) error {
	var latest []reports.Moment
	result, err := a.Run(ctx, func(e *ledscope.Event) error {
		if e.Start > at {
			return errSeenEnough
		}
		if e.AfterGap {
			latest = nil
		}
		for _, state := range e.Changed {
			latest = slices.DeleteFunc(latest, func(m reports.Moment) bool { return m.State.Device == state.Device })
			latest = append(latest, reports.Moment{At: e.Start, State: state})
		}
		return nil
	})
	if err != nil && !errors.Is(err, errSeenEnough) {
		return err
	}
	if err == nil && at > result.End {
		tell("%s: the capture ends at %v, before --at; this is its last state", a.Setup().Name, result.End)
	}
	if len(latest) == 0 {
		return fmt.Errorf("%s: no frame has set the chip's state by %v; leave out --at to see when it changes", a.Setup().Name, at)
	}
	slices.SortFunc(latest, func(a, b reports.Moment) int { return cmp.Compare(a.State.Device, b.State.Device) })
	for i := range latest {
		if err := states.Write(&latest[i]); err != nil {
			return err
		}
	}
	return nil
}
