package importers

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/ledscope/ledscope/logic"
)

const (
	maxUnitSize = 128
	idleStride  = 16
)

// samples parses raw samples: little-endian words with a bit per channel.
type samples struct {
	in      *input
	bits    []int // of each channel in a sample
	clock   clock
	records records
	count   int64 // the index of the next sample
	until   int64 // and of the one to stop before
	stride  int64 // how many steps to scan at once
}

func newSamples(in *input, unitSize int, bits []int, rate logic.Rate) *samples {
	return &samples{in: in, bits: bits, clock: newClock(rate), records: records{width: unitSize}, until: math.MaxInt64, stride: 1}
}

func openBinary(in *input, opts Options) (parser, logic.Info, error) {
	unitSize := cmp.Or(opts.UnitSize, 1)
	if unitSize < 1 || unitSize > maxUnitSize {
		return refuse(0, fmt.Sprintf("a sample cannot be %d bytes", unitSize), fmt.Sprintf("give a unit size from 1 to %d", maxUnitSize))
	}
	info := logic.Info{Format: formatBinary, Rate: opts.Rate, Untimed: opts.Rate == 0}
	bits := make([]int, 8*unitSize)
	for bit := range bits {
		bits[bit] = bit
		info.Channels = append(info.Channels, namedChannel("", bit))
	}
	return newSamples(in, unitSize, bits, opts.Rate), info, nil
}

func (s *samples) follow(channels []int) {
	mask := make([]byte, s.records.width)
	for i, channel := range channels {
		bit := s.bits[channel]
		s.records.addBit(bit, i)
		mask[bit/8] |= 1 << (bit % 8)
	}
	s.records.watch(mask)
}

func (s *samples) parse(t *timeline) error {
	// Each sample may be a change, and small batches stay in the cache.
	const step, enough = 2 << 10, 2 << 10
	width := s.records.width
	t.changes = slices.Grow(t.changes, step+enough)
	if !s.in.need(width) {
		switch left := len(s.in.data()); {
		case s.in.failure() != nil:
		case left > 0:
			return fault(0, fmt.Sprintf("the data ends after %d of the %d bytes of sample %d", left, width, s.count),
				"check the unit size, or "+copyAgain)
		case s.count == 0:
			return fault(0, "the capture has no samples", exportAgain)
		}
		return s.in.err
	}
	for len(s.in.data()) >= width && len(t.changes) < enough {
		data := s.in.data()
		data = data[:min(len(data), int(min(step*s.stride, s.until-s.count))*width)]
		count := s.records.scanPacked(data, s.count, &s.clock, t)
		if count == 0 {
			count = s.records.scan(data, s.count, &s.clock, t)
		}
		if count == 0 {
			return fault(0, fmt.Sprintf("sample %d is %s", s.count, beyondSpan), exportShorter)
		}
		s.in.consume(count*width, 0)
		if s.count += int64(count); s.count == s.until {
			break
		}
		if s.stride = 1; len(t.changes) == 0 {
			s.stride = idleStride
		}
	}
	return nil
}
