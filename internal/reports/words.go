package reports

import (
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/ledscope/ledscope"
	"github.com/ledscope/ledscope/chipstate"
	"github.com/ledscope/ledscope/logic"
)

// Instant gives a point in a capture to the microsecond, with the decimals
// kept so that a column lines up.
func Instant(t logic.Time) string {
	micros := int64(t / logic.Microsecond)
	text := make([]byte, 0, 24)
	if micros < 0 {
		text, micros = append(text, '-'), -micros
	}
	perUnit, unit := int64(1000), " ms"
	if micros >= 1e6 {
		perUnit, unit = 1e6, " s"
	}
	text = strconv.AppendInt(text, micros/perUnit, 10)
	point := len(text)
	text = strconv.AppendInt(text, perUnit+micros%perUnit, 10) // the leading 1 keeps the zeros
	text[point] = '.'
	return string(append(text, unit...))
}

// instantOf is Instant, or a sample number where the capture has no time base.
func instantOf(t logic.Time, untimed bool) string {
	if untimed {
		return "#" + strconv.FormatInt(int64(t/logic.Nanosecond), 10)
	}
	return Instant(t)
}

// brief gives a duration to four significant digits.
func brief(t logic.Time) string {
	unit := logic.Picosecond
	for max(t, -t)/unit >= 10000 {
		unit *= 10
	}
	return (logic.Time(math.Round(float64(t)/float64(unit))) * unit).String()
}

func signed(t logic.Time) string {
	if t >= 0 {
		return "+" + brief(t)
	}
	return brief(t)
}

// nearerBound returns the bound that decides a row's margin.
func nearerBound(row *chipstate.Timing) (bound logic.Time, sign string) {
	b := row.Bounds
	if b.HasMax && (!b.HasMin || row.Count > 0 && b.Max-row.Worst.Length == row.Margin) {
		return b.Max, "<="
	}
	return b.Min, ">="
}

// marginPercent gives the margin as a share of the limit, or "" for a limit of zero.
func marginPercent(row *chipstate.Timing) string {
	bound, _ := nearerBound(row)
	if bound == 0 {
		return ""
	}
	percent := 100 * float64(row.Margin) / float64(bound)
	if percent > 999 {
		return ">999%"
	}
	return fmt.Sprintf("%+.0f%%", percent)
}

// Count gives "1 frame" or "3 frames".
func Count[N int | int64](n N, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", n, noun)
}

// shortCount keeps a count to five characters.
func shortCount(n int64) string {
	switch {
	case n >= 10e6:
		return fmt.Sprintf("%dM", n/1e6)
	case n >= 100e3:
		return fmt.Sprintf("%dk", n/1e3)
	}
	return strconv.FormatInt(n, 10)
}

// Resolution says what a capture's resolution is and where it came from.
func Resolution(setup *ledscope.Setup) string {
	if noise := setup.Resolution.Noise; noise > 0 {
		return samplingResolution(setup) + ", and " + brief(noise) + " more for noise"
	}
	return samplingResolution(setup)
}

func samplingResolution(setup *ledscope.Setup) string {
	r := setup.Resolution
	switch setup.ResolutionFrom {
	case ledscope.NoTimeBase:
		return "unknown; times are sample numbers"
	case ledscope.FromResolution:
		if r.Period == 0 {
			return "exact, from --resolution"
		}
		return r.Period.String() + ", from --resolution"
	case ledscope.FromSampleRate:
		return fmt.Sprintf("%v, from --samplerate %v", r.Period, r.Rate)
	case ledscope.FromCapture:
		return fmt.Sprintf("%v, from the capture's own rate of %v", r.Period, r.Rate)
	}
	return r.Period.String() + ", from the grid that the timestamps lie on"
}

const hexDigits = "0123456789ABCDEF"

// appendHex appends bytes as "C0 3F", or as "?? ??" if they were not seen.
func appendHex(text, data []byte, unseen bool) []byte {
	for i, b := range data {
		if i > 0 {
			text = append(text, ' ')
		}
		if unseen {
			text = append(text, '?', '?')
		} else {
			text = append(text, hexDigits[b>>4], hexDigits[b&0x0F])
		}
	}
	return text
}

func appendAcks(text []byte, acks []bool) []byte {
	for _, ack := range acks {
		if ack {
			text = append(text, 'A')
		} else {
			text = append(text, 'N')
		}
	}
	return text
}

func direction(f *logic.Frame) string {
	if f.IsRead {
		return "read"
	}
	return "write"
}

var (
	spacer      = strings.NewReplacer("-", " ", "_", " ")
	comparisons = strings.NewReplacer(">=", "≥", "<=", "≤")
)

func spaced(id string) string { return spacer.Replace(id) }

func boundsText(b chipstate.Bounds) string { return comparisons.Replace(b.String()) }
