// Package ledscope analyses captures of the buses of LED and LCD driver chips.
// It joins the stages: an importer or a sampler, a bus decoder, the chip's
// state machine and the timing judge.
//
// [Open] a capture, then [Analysis.Run] it for its frames or [Analysis.Check]
// it for a verdict. Memory does not grow with the capture.
package ledscope

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"

	"github.com/ledscope/ledscope/chipstate"
	"github.com/ledscope/ledscope/importers"
	"github.com/ledscope/ledscope/internal/grid"
	"github.com/ledscope/ledscope/internal/pinmap"
	"github.com/ledscope/ledscope/logic"
)

// Options says how to read a capture. The zero value takes all from the capture.
type Options struct {
	// Chip interprets the frames and sets the limits.
	Chip *chipstate.Chip
	// Bus, without a Chip, asks for frames only.
	Bus logic.Bus
	// Map ties roles to channels, by name or position: "stb=D0,clk=D1,din=2".
	Map string
	// Input holds the sample rate and the format, for files that do not state them.
	Input importers.Options
	// Resolution, if not nil, overrides the capture's. Zero means exact.
	Resolution *logic.Time
	// From and To, if not nil, limit the frames and intervals that are
	// reported. The chip's state is followed from the start all the same.
	From, To *logic.Time
	// PowerOn says that the capture starts at the chip's reset.
	PowerOn bool
}

// Analysis is an open capture, ready to run once.
type Analysis struct {
	// Hooks may be set before the analysis runs.
	Hooks Hooks

	opts  Options
	setup Setup
	lines pinmap.Map
	feed  *feed
	grid  *grid.Watch // nil unless the resolution comes from the timestamps
	ran   bool
}

// Hooks let a caller follow a run more closely than frame by frame. Any may be nil.
type Hooks struct {
	// Tick is called between frames many times a second while a pipe or a
	// device is read: the moment to flush output.
	Tick func() error
	// Changes receives each batch ahead of its decoding. Bit i of the levels is Setup.Lines[i].
	Changes func([]logic.Change)
	// Interval receives every measurement.
	Interval func(logic.Interval)
}

// Open opens a capture file of any supported format.
func Open(ctx context.Context, path string, opts Options) (*Analysis, error) {
	source, err := importers.Open(path, opts.Input)
	if err != nil {
		return nil, err
	}
	stat, err := os.Stat(path)
	return prepare(ctx, path, source, opts, err != nil || !stat.Mode().IsRegular())
}

// OpenReader opens a capture that arrives on a pipe or lies in memory. The name is for messages.
func OpenReader(ctx context.Context, name string, r io.Reader, opts Options) (*Analysis, error) {
	source, err := importers.NewReader(name, r, opts.Input)
	if err != nil {
		return nil, err
	}
	return prepare(ctx, name, source, opts, true)
}

// OpenSource analyses any source of changes, such as a sampler. It takes the
// source over, and closes it even if it returns an error.
func OpenSource(ctx context.Context, name string, source logic.Source, opts Options) (*Analysis, error) {
	return prepare(ctx, name, source, opts, true)
}

func prepare(ctx context.Context, name string, source logic.Source, opts Options, isStream bool) (*Analysis, error) {
	a := &Analysis{opts: opts, setup: Setup{Name: name, Info: source.Info(), Chip: opts.Chip, PowerOn: opts.PowerOn, rateGiven: opts.Input.Rate > 0}}
	err := opts.validate()
	if err == nil {
		err = a.chooseLines()
	}
	if err != nil {
		return nil, errors.Join(fmt.Errorf("%s: %w", name, err), source.Close())
	}
	if err := source.Select(a.lines.Channels()); err != nil {
		return nil, errors.Join(err, source.Close())
	}
	a.feed = newFeed(source, isStream)
	a.chooseResolution(ctx)
	return a, nil
}

func (o *Options) validate() error {
	switch {
	case o.Bus != "" && o.Bus != logic.FourWire && o.Bus != logic.I2C:
		return fmt.Errorf("unknown bus %q; use fourwire or i2c", o.Bus)
	case o.Chip != nil && o.Bus != "" && o.Bus != o.Chip.Bus:
		return fmt.Errorf("the %s is on the %s bus, not %s; leave out --bus", o.Chip.Name, o.Chip.Bus, o.Bus)
	case o.From != nil && o.To != nil && *o.From >= *o.To:
		return fmt.Errorf("--from %v is not before --to %v; swap them", *o.From, *o.To)
	case o.Resolution != nil && (*o.Resolution < 0 || *o.Resolution > logic.Second):
		return fmt.Errorf("--resolution %v is not between 0 and 1 s; give the time between two samples", *o.Resolution)
	}
	return nil
}

// Setup returns what was settled about the capture when it was opened.
func (a *Analysis) Setup() Setup { return a.setup }

// Close releases the capture.
func (a *Analysis) Close() error { return a.feed.close() }
