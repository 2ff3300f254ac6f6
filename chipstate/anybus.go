package chipstate

import (
	"fmt"

	"github.com/ledscope/ledscope/logic"
)

// anyI2C is the family that stands for an I2C bus with any devices on it. It
// has no state, and a NACK is an answer like another.
type anyI2C struct {
	steadyModel
	out *recorder
}

func (anyI2C) newModel(out *recorder) model { return anyI2C{out: out} }
func (anyI2C) commands() []CommandForm      { return nil }
func (anyI2C) layout() Layout               { return Layout{} }
func (anyI2C) keyNames() []string           { return nil }
func (anyI2C) rules() []rule                { return []rule{partialByte, strayClocks, emptyFrame} }

func (anyI2C) reset(bool)                          {}
func (anyI2C) appendStates(states []State) []State { return states }

func (m anyI2C) apply(f *logic.Frame) {
	m.out.Addressed = true
	if f.HasAddress {
		m.out.command(pick(f.IsRead, "read", "write"), func() string { return describeTransfer(f) })
	}
	switch {
	case f.Ending == logic.Cut:
	case f.ExtraBits > 0 && !acked(f, max(len(f.Acks)-1, 0)):
		m.out.finding(strayClocks, func() string {
			return fmt.Sprintf("%s after a NACK, where the specification wants a STOP or a START; no data is lost", count(f.ExtraBits, "more clock"))
		})
	case f.ExtraBits > 0:
		m.out.finding(partialByte, func() string {
			return fmt.Sprintf("the frame ended %s into a byte; no device takes part of a byte", count(f.ExtraBits, "bit"))
		})
	case !f.HasAddress:
		m.out.finding(emptyFrame, fixed("a START has no address after it, which the specification does not allow; most devices ignore it"))
	}
}

func describeTransfer(f *logic.Frame) string {
	switch {
	case !acked(f, 0):
		return fmt.Sprintf("no answer from %02X", f.Address)
	case f.IsRead:
		return fmt.Sprintf("%s from %02X", count(len(f.Read), "byte"), f.Address)
	}
	return fmt.Sprintf("%s to %02X", count(len(f.Write), "byte"), f.Address)
}
