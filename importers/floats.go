package importers

import (
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"

	"github.com/ledscope/ledscope/internal/analog"
	"github.com/ledscope/ledscope/logic"
)

const floatSize = 4

// floats parses one analog channel that is stored as a float32 per sample.
type floats struct {
	voltage
	open   func() io.Reader // gives the samples from the first on
	clock  clock
	stride int64 // the clock's ticks per sample
	begin  logic.Time

	in    *input
	count int64
}

// survey finds the levels from so many samples at most. The parser reports any fault.
func (f *floats) survey(limit int64) {
	var survey analog.Survey
	in := newInput(f.open())
	for ; limit > 0 && in.need(floatSize); limit-- {
		survey.Add(takeFloat(in))
	}
	f.adopt(&survey, !in.need(floatSize))
}

func takeFloat(in *input) float64 {
	in.pos += floatSize
	return float64(math.Float32frombits(binary.LittleEndian.Uint32(in.buf[in.pos-floatSize:])))
}

func (f *floats) follow([]int) {}

func (f *floats) parse(t *timeline) error {
	if f.in == nil {
		if f.in = newInput(f.open()); !f.settled {
			f.survey(math.MaxInt64)
		}
	}
	if !f.in.need(floatSize) {
		switch {
		case !errors.Is(f.in.err, io.EOF):
		case len(f.in.data()) > 0:
			return fault(0, fmt.Sprintf("channel %s ends inside sample %d", quote(f.name), f.count), copyAgain)
		case !t.began && !t.known:
			return neverKnown(f.name)
		}
		return f.in.err
	}
	for last := f.clock.lastIndex / f.stride; len(f.in.data()) >= floatSize; f.count++ {
		since := f.clock.at(min(f.count, last) * f.stride)
		if f.count > last || f.begin > logic.MaxTime-since {
			return fault(0, fmt.Sprintf("sample %d is %s", f.count, beyondSpan), exportShorter)
		}
		volts := takeFloat(f.in)
		if t.set(f.begin+since, f.level(volts)); t.known {
			f.measure(t, 0, volts)
		}
	}
	return nil
}
