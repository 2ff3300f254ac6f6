package importers

import (
	"errors"
	"fmt"
	"io"
	"math"
	"math/bits"

	"github.com/ledscope/ledscope/logic"
)

// vcd parses a value change dump (IEEE 1364-2005, section 18).
type vcd struct {
	in       *input
	wordLine int64 // where the latest word is

	signals  map[string]*signal
	short    [256]*signal // those with a one-byte identifier
	channels []signalBit
	names    []logic.Channel

	// A tick lasts scale/divisor picoseconds, or with no scale is a sample of clock.
	scale, divisor int64
	clock          clock
	tick, lastTick int64

	selected  []int
	unknown   logic.Levels // selected channels that are x
	everKnown logic.Levels
	sampled   bool // all selected channels were known at some time

	inComment bool
	value     []byte // a vector or real value that awaits its identifier
}

// signal is all that shares an identifier.
type signal struct {
	taps []tap
}

// tap leads from a bit of a signal, counted from the right, to a selected channel.
type tap struct {
	bit  int
	mask logic.Levels
}

type signalBit struct {
	signal *signal
	bit    int
}

func (v *vcd) follow(channels []int) {
	v.selected = append(v.selected, channels...)
	for i, channel := range channels {
		c := v.channels[channel]
		c.signal.taps = append(c.signal.taps, tap{bit: c.bit, mask: 1 << i})
		v.unknown |= 1 << i
	}
}

// bufferedWord consumes the next run of bytes between white space.
func (v *vcd) bufferedWord() ([]byte, error) {
	in := v.in
	data, start := in.data(), 0
	for ; start < len(data) && data[start] <= ' '; start++ {
		c := data[start]
		if c == '\r' || c == '\n' && !in.afterCR {
			in.line++
		} else if c == 0 {
			return nil, fault(in.line, "the text has a zero byte in it, so it is corrupt", copyAgain)
		}
		in.afterCR = c == '\r'
	}
	in.pos += start
	end := start
	for end < len(data) && data[end] > ' ' {
		end++
	}
	if end-start > maxLine {
		return nil, fault(in.line, fmt.Sprintf("a word is longer than the limit of %d bytes", maxLine), "leave wide vectors out of the dump")
	}
	if end == len(data) {
		if in.err == nil {
			return nil, errStarved
		}
		if end == start || in.failure() != nil {
			return nil, in.err
		}
	}
	in.consume(end-start, 0)
	v.wordLine = in.line
	return data[start:end], nil
}

func (v *vcd) parse(t *timeline) error {
	for first := true; ; first = false {
		word, err := v.bufferedWord()
		switch {
		case err == nil:
			if err := v.apply(word, t); err != nil {
				return v.blameCut(word, err)
			}
		case errors.Is(err, errStarved):
			if first {
				v.in.fill()
			}
			return nil
		case errors.Is(err, io.EOF):
			return v.end(t)
		default:
			return err
		}
	}
}

// blameCut puts a fault in a last word without a line ending down to truncation.
func (v *vcd) blameCut(word []byte, err error) error {
	if len(v.in.data()) == 0 {
		return cutShort(v.wordLine, word)
	}
	return err
}

func (v *vcd) end(t *timeline) error {
	switch {
	case len(v.value) > 0:
		return cutShort(v.wordLine, v.value)
	case v.inComment:
		return fault(v.wordLine, "the file ends inside a $comment", exportAgain)
	case v.sampled || t.known:
		return io.EOF
	}
	if never := bits.TrailingZeros32(uint32(^v.everKnown)); never < len(v.selected) {
		return neverKnown(v.names[v.selected[never]].Name)
	}
	return neverTogether()
}

// apply takes one word of the dump's body.
func (v *vcd) apply(word []byte, t *timeline) error {
	if v.inComment {
		v.inComment = string(word) != "$end"
		return nil
	}
	if value := v.value; len(value) > 0 {
		v.value = value[:0]
		return v.assign(word, value[1:], t)
	}
	switch word[0] {
	case '#':
		return v.advance(word, t)
	case '$':
		switch string(word) {
		case "$dumpvars", "$dumpall", "$dumpon", "$dumpoff", "$end":
		case "$var", "$scope", "$timescale":
			return fault(v.wordLine, quote(word)+" comes after $enddefinitions", "keep each dump in a file of its own")
		default:
			v.inComment = true
		}
	case 'b', 'B', 'r', 'R', 's', 'S':
		v.value = append(v.value, word...)
	default:
		if vcdLevels[word[0]] == notLevel || len(word) == 1 {
			return fault(v.wordLine, quote(word)+" is neither a time nor a value change", exportAgain)
		}
		return v.assign(word[1:], word[:1], t)
	}
	return nil
}

func (v *vcd) advance(word []byte, t *timeline) error {
	var tick int64
	for _, c := range word[1:] {
		if !isDigit(c) {
			return fault(v.wordLine, quote(word)+" is not a time", exportAgain)
		}
		if tick > math.MaxInt64/10-1 {
			tick = math.MaxInt64
			break
		}
		tick = tick*10 + int64(c-'0')
	}
	switch {
	case len(word) == 1:
		return fault(v.wordLine, quote(word)+" is not a time", exportAgain)
	case tick > v.lastTick:
		return fault(v.wordLine, "time "+quote(word)+" is "+beyondSpan, "check the $timescale")
	case tick < v.tick:
		return fault(v.wordLine, fmt.Sprintf("time runs backwards, from #%d to #%d", v.tick, tick), exportAgain)
	case v.scale == 0:
		t.moveTo(v.clock.at(tick))
	case v.divisor == 1:
		t.moveTo(logic.Time(tick * v.scale))
	default:
		t.moveTo(logic.Time((tick*v.scale + v.divisor/2) / v.divisor))
	}
	v.tick, v.sampled = tick, v.sampled || t.inStretch
	return nil
}

// vcdLevels covers Verilog's values and VHDL's. A released line (z) is pulled up.
var vcdLevels = [256]level{
	'0': low, 'l': low, 'L': low,
	'1': high, 'h': high, 'H': high, 'z': high, 'Z': high,
	'x': unknown, 'X': unknown, 'u': unknown, 'U': unknown, 'w': unknown, 'W': unknown, '-': unknown,
}

func (v *vcd) assign(id, digits []byte, t *timeline) error {
	s := v.short[id[0]]
	if len(id) > 1 {
		s = v.signals[string(id)]
	}
	if s == nil {
		return fault(v.wordLine, "no $var declares the identifier "+quote(id), exportAgain)
	}
	for _, tap := range s.taps {
		switch vectorBit(digits, tap.bit) {
		case low:
			t.levels &^= tap.mask
		case high:
			t.levels |= tap.mask
		case unknown:
			v.unknown |= tap.mask
			continue
		default:
			return fault(v.wordLine, quote(digits)+" is not a binary value", exportAgain)
		}
		v.unknown &^= tap.mask
		v.everKnown |= tap.mask
	}
	t.known = v.unknown == 0
	return nil
}

// vectorBit picks a bit from a value. One that is too short extends to the
// left with its first digit, or with 0 if that is 1.
func vectorBit(digits []byte, bit int) level {
	switch {
	case bit < len(digits):
		return vcdLevels[digits[len(digits)-1-bit]]
	case len(digits) == 0:
		return notLevel
	case digits[0] == '1':
		return low
	}
	return vcdLevels[digits[0]]
}
