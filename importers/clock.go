package importers

import (
	"math/bits"

	"github.com/ledscope/ledscope/logic"
)

// clock gives the same times as [logic.Rate.At] without dividing.
type clock struct {
	rate      uint64
	whole     uint64 // picoseconds in a period
	remainder uint64 // and the rest, in units of 1/rate ps
	fraction  uint64 // the same rest, in units of 2^-64 ps
	lastIndex int64  // the last sample whose time surely fits
}

// newClock makes the clock for a rate. With none, a sample lasts a nanosecond.
func newClock(rate logic.Rate) clock {
	if rate == 0 {
		rate = logic.Gigahertz
	}
	c := clock{rate: uint64(rate), lastIndex: rate.Index(logic.MaxTime) - 1}
	c.whole, c.remainder = uint64(logic.Second)/c.rate, uint64(logic.Second)%c.rate
	c.fraction, _ = bits.Div64(c.remainder, 0, c.rate)
	return c
}

// at returns the time of a sample from 0 to lastIndex.
func (c *clock) at(index int64) logic.Time {
	n := uint64(index)
	if c.remainder == 0 {
		return logic.Time(n * c.whole)
	}
	extra, _ := bits.Mul64(n, c.fraction)
	// The estimate is at most 2 short, so the difference is exact even if the products wrap.
	for left := n*c.remainder + c.rate/2 - extra*c.rate; left >= c.rate; left -= c.rate {
		extra++
	}
	return logic.Time(n*c.whole + extra)
}
