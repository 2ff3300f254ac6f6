package importers

import (
	"bytes"
	"math"
	"strings"
)

var powersOfTen = [...]int64{1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15, 1e16, 1e17, 1e18}

// secondExponent is the power of ten that turns seconds into picoseconds.
const secondExponent = 12

// unitExponent returns the power of ten that turns a unit into picoseconds.
func unitExponent(unit string) (exponent int, ok bool) {
	switch strings.ToLower(unit) {
	case "s", "sec", "secs", "second", "seconds":
		return secondExponent, true
	case "ms", "msec", "millis", "millisecond", "milliseconds":
		return 9, true
	case "us", "µs", "μs", "usec", "micros", "microsecond", "microseconds":
		return 6, true
	case "ns", "nsec", "nanos", "nanosecond", "nanoseconds":
		return 3, true
	case "ps", "psec", "picosecond", "picoseconds":
		return 0, true
	}
	return 0, false
}

func isDigit(c byte) bool { return c-'0' <= 9 }

func isDigits[Text string | []byte](text Text) bool {
	return len(text) > 0 && countDigits(text) == len(text)
}

// countDigits returns how many digits text starts with.
func countDigits[Text string | []byte](text Text) int {
	n := 0
	for n < len(text) && isDigit(text[n]) {
		n++
	}
	return n
}

// decimal is a number as it is written, so that scaling it loses nothing.
type decimal struct {
	negative        bool
	whole, fraction []byte // digits; spaces may group those of the fraction
	exponent        int
}

// parseDecimal reads a number with a decimal point or comma, and returns what follows it.
func parseDecimal(text []byte) (d decimal, rest []byte, ok bool) {
	d.negative, text = cutSign(text)
	n := countDigits(text)
	d.whole, text = text[:n], text[n:]
	if len(text) > 0 && (text[0] == '.' || text[0] == ',') {
		text = text[1:]
		n = countDigits(text)
		for n > 0 && n+1 < len(text) && text[n] == ' ' && isDigit(text[n+1]) {
			n += 1 + countDigits(text[n+1:])
		}
		d.fraction, text = text[:n], text[n:]
	}
	if len(text) > 0 && (text[0] == 'e' || text[0] == 'E') {
		const maxDigits = 3
		negative, digits := cutSign(text[1:])
		if n = countDigits(digits); n == 0 || n > maxDigits {
			return d, nil, false
		}
		for _, c := range digits[:n] {
			d.exponent = d.exponent*10 + int(c-'0')
		}
		if text = digits[n:]; negative {
			d.exponent = -d.exponent
		}
	}
	return d, text, len(d.whole)+len(d.fraction) > 0
}

func cutSign(text []byte) (negative bool, rest []byte) {
	if len(text) > 0 && (text[0] == '-' || text[0] == '+') {
		return text[0] == '-', text[1:]
	}
	rest, negative = bytes.CutPrefix(text, []byte("\u2212"))
	return negative, rest
}

// scaled returns d x 10^shift, rounded half away from zero; whether no rounding
// was needed; and whether the result fits.
func (d *decimal) scaled(shift int) (value int64, exact, fits bool) {
	const limit = math.MaxInt64/10 - 1
	left := len(d.whole) + d.exponent + shift // digits still to come before the point
	exact = true
	for _, digits := range [...][]byte{d.whole, d.fraction} {
		for _, c := range digits {
			switch {
			case c == ' ':
				continue
			case left > 0 && value > limit:
				return 0, false, false
			case left > 0:
				value = value*10 + int64(c-'0')
			case c != '0':
				if exact = false; left == 0 && c >= '5' {
					value++
				}
			}
			left--
		}
	}
	for ; left > 0 && value != 0; left-- {
		if value > limit {
			return 0, false, false
		}
		value *= 10
	}
	if d.negative {
		value = -value
	}
	return value, exact, true
}
