package logic

import (
	"fmt"
	"math"
	"strconv"
	"strings"
)

// Time is an instant on a capture's own axis, or a duration, in picoseconds.
// It spans 106 days either side of zero.
type Time int64

// Units of time.
const (
	Picosecond  Time = 1
	Nanosecond       = 1000 * Picosecond
	Microsecond      = 1000 * Nanosecond
	Millisecond      = 1000 * Microsecond
	Second           = 1000 * Millisecond
)

// MaxTime is the latest instant that a Time can hold.
const MaxTime Time = math.MaxInt64

// String gives the time in the largest unit that keeps it at 1 or more, to
// three decimals at most: "41.667 ns", "1.5 us".
func (t Time) String() string {
	size := math.Abs(float64(t))
	unit, name := Nanosecond, "ns"
	switch {
	case size >= float64(Second):
		unit, name = Second, "s"
	case size >= float64(Millisecond):
		unit, name = Millisecond, "ms"
	case size >= float64(Microsecond):
		unit, name = Microsecond, "us"
	}
	digits := strconv.FormatFloat(float64(t)/float64(unit), 'f', 3, 64)
	return strings.TrimSuffix(strings.TrimRight(digits, "0"), ".") + " " + name
}

// ParseTime reads a time as people type it: "1.5us", "1.5 µs", "2e-3 s",
// "-40MS". Only zero may go without a unit.
func ParseTime(text string) (Time, error) {
	number, unit, ok := splitQuantity(text)
	if !ok {
		return 0, fmt.Errorf("%q is not a time; write one like 1.5us, 20ms or 3s", text)
	}
	var scale Time
	switch strings.ToLower(unit) {
	case "ps":
		scale = Picosecond
	case "ns", "n", "nsec":
		scale = Nanosecond
	case "us", "µs", "μs", "u", "µ", "μ", "usec":
		scale = Microsecond
	case "ms", "msec":
		scale = Millisecond
	case "s", "sec":
		scale = Second
	case "min":
		scale = 60 * Second
	case "h":
		scale = 3600 * Second
	case "":
		if number.Sign() != 0 {
			return 0, fmt.Errorf("%q has no unit; add ns, us, ms or s", text)
		}
	default:
		return 0, fmt.Errorf("%q has an unknown unit; use ps, ns, us, ms, s, min or h", text)
	}
	value, ok := scaled(number, int64(scale))
	if !ok {
		return 0, fmt.Errorf("%q is beyond the 106 days that a capture may span", text)
	}
	return Time(value), nil
}
