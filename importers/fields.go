package importers

import (
	"bufio"
	"encoding/binary"
	"errors"
	"io"
	"math"

	"github.com/ledscope/ledscope/logic"
)

// fields reads little-endian numbers. After an error, all are 0.
type fields struct {
	r      *bufio.Reader
	offset int64
	err    error
}

func newFields(r io.Reader) *fields { return &fields{r: bufio.NewReader(r)} }

func (f *fields) uint(size int) uint64 {
	if f.err != nil {
		return 0
	}
	var data []byte
	if data, f.err = f.r.Peek(size); f.err != nil {
		return 0
	}
	var word [wordSize]byte
	copy(word[:], data)
	_, _ = f.r.Discard(size) // they are buffered
	f.offset += int64(size)
	return binary.LittleEndian.Uint64(word[:])
}

func (f *fields) float() float64 { return math.Float64frombits(f.uint(8)) }

// failure returns the reader's own error, or cut if the data just ended.
func (f *fields) failure(cut error) error {
	if errors.Is(f.err, io.EOF) {
		return cut
	}
	return f.err
}

// fromSeconds rounds to the picosecond, and reports whether the result fits.
func fromSeconds(seconds float64) (logic.Time, bool) {
	const maxSeconds = float64(logic.MaxTime / logic.Second)
	if !(math.Abs(seconds) < maxSeconds) { // or NaN
		return 0, false
	}
	whole, fraction := math.Modf(seconds)
	return logic.Time(whole)*logic.Second + logic.Time(math.Round(fraction*float64(logic.Second))), true
}

// fromHertz rounds a rate down to whole hertz, but for a float's own error. It
// gives 0 for what is no usable rate.
func fromHertz(hertz float64) logic.Rate {
	if !(hertz >= 1 && hertz <= float64(logic.Second)) { // or NaN
		return 0
	}
	return logic.Rate(hertz * (1 + 1e-13))
}
