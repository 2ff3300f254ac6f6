package chipstate

import (
	"fmt"
	"strings"

	"github.com/ledscope/ledscope/logic"
)

// These are the findings that several families share.

// acked reports whether the i-th byte, counting any address byte as 0, was
// acknowledged. One whose acknowledge the capture cut off counts as taken.
func acked(f *logic.Frame, i int) bool { return i >= len(f.Acks) || f.Acks[i] }

func (r *recorder) addressNack(f *logic.Frame) {
	r.finding(addressNack, func() string {
		return fmt.Sprintf("nothing acknowledged address %02X, so no chip took the frame; check its power, its address pins and the pull-ups", f.Address)
	})
}

func (r *recorder) dataNack(what string, value byte) {
	r.finding(dataNack, func() string {
		return fmt.Sprintf("%s %02X was not acknowledged; the chip is taken to have missed it and the rest of the frame", what, value)
	})
}

func (r *recorder) partialByte(f *logic.Frame) {
	r.finding(partialByte, func() string {
		return fmt.Sprintf("the frame ended %s into a byte; the chip dropped that byte and kept any before it", count(f.ExtraBits, "bit"))
	})
}

func (r *recorder) missingStop(f *logic.Frame) {
	if f.Ending == logic.Restart {
		r.finding(missingStop, fixed("the frame ends in a repeated START where the datasheet wants a STOP; the chip keeps what it got"))
	}
}

func (r *recorder) checkTwoWireEnding(f *logic.Frame, wantsStop bool) {
	switch {
	case f.Ending == logic.Cut:
	case f.ExtraBits > 0:
		r.partialByte(f)
	case len(f.Write)+len(f.Read) == 0:
		r.finding(emptyFrame, fixed("the frame holds an address and nothing more; the chip did nothing"))
	}
	if wantsStop {
		r.missingStop(f)
	}
}

// checkCleared reports RAM that is shown before it was ever written. Without
// driven, every address is taken to reach a pin.
func (r *recorder) checkCleared(ram *memory, words int, driven *[maxWords]byte) {
	var unwritten []string
	for address := range words {
		if ram.written[address] == 0 && (driven == nil || driven[address] != 0) {
			unwritten = append(unwritten, fmt.Sprintf("%02X", address))
		}
	}
	if len(unwritten) > 0 {
		r.finding(ramNotCleared, func() string {
			where := pick(len(unwritten) == words, "any of the RAM", "RAM "+strings.Join(unwritten, " "))
			return "the display went on before " + where + " was written; the chip shows what it held at power-on"
		})
	}
}
