package importers

import (
	"fmt"
	"math"
	"strconv"
	"strings"
)

// Threshold is the voltage that divides low from high on analog channels. The
// zero value finds one for each channel from its signal.
type Threshold struct {
	volts float64
	given bool
}

// "1,650 mV" is 1.65 mV in Berlin and 1.65 V in Boston.
var ambiguousMillivolts = pattern(`(?i)^[+-]?[1-9]\d{0,2},\d{3}\s*mv$`)

// ParseThreshold reads a voltage as people type it: "1.65", "1.65V", "1,65 V", "900mV".
func ParseThreshold(text string) (Threshold, error) {
	const maxVolts = 1e5
	trimmed := strings.TrimSpace(text)
	volts, ok := parseVolts([]byte(trimmed), 0)
	if !ok || math.Abs(volts) > maxVolts || ambiguousMillivolts().MatchString(trimmed) {
		return Threshold{}, fmt.Errorf("%q is not a voltage; write one like 1.65V or 900mV", text)
	}
	return Threshold{volts: volts, given: true}, nil
}

// String gives the voltage in a form that [ParseThreshold] reads, or "" for the zero value.
func (t Threshold) String() string {
	if !t.given {
		return ""
	}
	return strconv.FormatFloat(t.volts, 'f', -1, 64) + "V"
}

// parseVolts reads a number and perhaps a unit. Without one, the number is in
// 10^exponent volts.
func parseVolts(text []byte, exponent int) (volts float64, ok bool) {
	d, unit, ok := parseDecimal(text)
	if ok && len(unit) > 0 {
		exponent, ok = voltExponent(string(trimPadding(unit)))
	}
	const microDigits, offScreen = 6, 1e30
	micro, _, fits := d.scaled(microDigits + exponent)
	switch {
	case fits:
		return float64(micro) / 1e6, ok
	case d.negative:
		return -offScreen, ok
	}
	return offScreen, ok
}

func voltExponent(unit string) (exponent int, ok bool) {
	switch strings.ToLower(unit) {
	case "v", "volt", "volts", "v dc":
		return 0, true
	case "mv":
		return -3, true
	}
	return 0, false
}
