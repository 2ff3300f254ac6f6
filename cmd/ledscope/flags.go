package main

import (
	"context"
	"fmt"
	"os"
	"strings"

	"github.com/spf13/cobra"

	"github.com/ledscope/ledscope"
	"github.com/ledscope/ledscope/chipstate"
	"github.com/ledscope/ledscope/logic"
)

// parsedFlag is a flag whose text goes through a parser.
type parsedFlag struct {
	kind string // shown in the help
	text string
	set  func(string) error
}

func (f *parsedFlag) Type() string   { return f.kind }
func (f *parsedFlag) String() string { return f.text }

func (f *parsedFlag) Set(text string) error {
	f.text = text
	return f.set(text)
}

// timeFlag leaves *into nil until the flag is given.
func timeFlag(into **logic.Time) *parsedFlag {
	return &parsedFlag{kind: "TIME", set: func(text string) error {
		t, err := logic.ParseTime(text)
		*into = &t
		return err
	}}
}

func rateFlag(into *logic.Rate) *parsedFlag {
	return &parsedFlag{kind: "RATE", set: func(text string) (err error) {
		*into, err = logic.ParseRate(text)
		return err
	}}
}

// complete offers fixed words for a flag.
func complete(cmd *cobra.Command, flag string, words []string) {
	// It fails only for a flag that does not exist, which the tests would show.
	_ = cmd.RegisterFlagCompletionFunc(flag, cobra.FixedCompletions(words, cobra.ShellCompDirectiveNoFileComp))
}

// captureFlags are the flags of every command that analyses a capture.
type captureFlags struct {
	opts ledscope.Options
}

func (f *captureFlags) register(cmd *cobra.Command) {
	flags := cmd.Flags()
	flags.SortFlags = false
	flags.Var(&parsedFlag{kind: "NAME", set: func(name string) (err error) {
		f.opts.Chip, err = chipstate.Lookup(name)
		return err
	}}, "chip", `the chip on the bus; see "ledscope chips"`)
	flags.Var(&parsedFlag{kind: "BUS", set: f.setBus}, "bus", "fourwire or i2c: frames only, with no chip")
	flags.StringVar(&f.opts.Map, "map", "", "the `LINES` of the bus, e.g. stb=D0,clk=D1,din=2")
	flags.Var(rateFlag(&f.opts.Input.Rate), "samplerate", "the capture's sample rate, e.g. 24MHz")
	flags.Var(timeFlag(&f.opts.Resolution), "resolution", "how exact the times are, e.g. 10ns; 0 is exact")
	flags.Var(timeFlag(&f.opts.From), "from", "report nothing before this time, e.g. 1.5s")
	flags.Var(timeFlag(&f.opts.To), "to", "stop at this time")
	flags.BoolVar(&f.opts.PowerOn, "power-on", false, "the capture starts at the chip's reset")
	complete(cmd, "chip", chipstate.Names())
	complete(cmd, "bus", []string{string(logic.FourWire), string(logic.I2C)})
}

func (f *captureFlags) setBus(name string) error {
	f.opts.Bus = logic.Bus(strings.ToLower(name))
	if f.opts.Bus != logic.FourWire && f.opts.Bus != logic.I2C {
		return fmt.Errorf("unknown bus %q; use fourwire or i2c", name)
	}
	return nil
}

// openCapture opens a file, or standard input for "-".
func openCapture(ctx context.Context, path string, opts ledscope.Options) (*ledscope.Analysis, error) {
	if path == "-" {
		return ledscope.OpenReader(ctx, "stdin", os.Stdin, opts)
	}
	return ledscope.Open(ctx, path, opts)
}

func tellNotes(setup ledscope.Setup) {
	for _, note := range setup.Notes {
		tell("%s: %s", setup.Name, note)
	}
}

// release closes a capture that has been read, when a failure to do so loses nothing.
func release(a *ledscope.Analysis) { _ = a.Close() }
