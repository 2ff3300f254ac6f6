package main

import (
	"errors"
	"io"

	"github.com/spf13/cobra"

	"github.com/ledscope/ledscope/chipstate"
	"github.com/ledscope/ledscope/internal/reports"
)

func newCheckCommand() *cobra.Command {
	var capture captureFlags
	var output outputFlags
	cmd := &cobra.Command{
		Use:   "check CAPTURE",
		Short: "Judge timing and protocol against the datasheet",
		Long: `Judge a capture against every AC limit of the chip's datasheet and against its
protocol. A limit passes or fails only if the capture's resolution settles it.

Exit status: 0 pass, 1 fail, 2 bad usage or input, 3 inconclusive.`,
		Example: `  ledscope check panel.csv --chip bct72323
  ledscope check sim.vcd --chip bl55077 --resolution 0 --format json`,
		Args: arguments(1, 1),
		RunE: func(cmd *cobra.Command, args []string) error {
			if capture.opts.Chip == nil {
				return errors.New("check needs the chip, since limits are never guessed; pass one, e.g. --chip bct72323")
			}
			a, err := openCapture(cmd.Context(), args[0], capture.opts)
			if err != nil {
				return err
			}
			defer release(a)
			tellNotes(a.Setup())
			result, err := a.Check(cmd.Context())
			if err != nil {
				return err
			}
			if err := output.write(args, func(w io.Writer, style reports.Style) error {
				return reports.Check(w, output.format, result, style)
			}); err != nil {
				return err
			}
			return statusOf(result.Verdict)
		},
	}
	capture.register(cmd)
	output.register(cmd, reports.CheckFormats)
	return cmd
}

func statusOf(verdict chipstate.Verdict) error {
	switch verdict {
	case chipstate.Pass:
		return nil
	case chipstate.Fail:
		return exitFailed
	case chipstate.Inconclusive:
		return exitInconclusive
	}
	return exitBadInput
}
