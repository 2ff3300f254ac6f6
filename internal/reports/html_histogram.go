package reports

import (
	"fmt"
	"math"

	"github.com/ledscope/ledscope/chipstate"
	"github.com/ledscope/ledscope/internal/compliance"
	"github.com/ledscope/ledscope/internal/evidence"
	"github.com/ledscope/ledscope/logic"
)

const (
	plotLeft, plotRight = 42.0, drawingWidth - 14.0
	plotTop, plotBottom = 38.0, 138.0
	barWidth            = 6.0
)

// lengthAxis is linear up to a knee beyond the limit, and logarithmic from
// there, so that a pause of seconds does not squeeze nanoseconds out of sight.
type lengthAxis struct {
	low, knee, high float64
	kneeX           float64
}

func newLengthAxis(b chipstate.Bounds, resolution, shortest, longest logic.Time) lengthAxis {
	reach := float64(max(b.Min, b.Max) + resolution)
	if b.Min == 0 && b.Max == 0 { // a limit of zero sets no scale
		reach = float64(max(2*resolution, shortest, -shortest, logic.Nanosecond))
	}
	a := lengthAxis{knee: roundUp(1.5 * reach), high: 1.06 * max(float64(longest), 1.2*reach), kneeX: (plotLeft + plotRight) / 2}
	if a.high <= 3*a.knee {
		a.knee, a.kneeX = a.high, plotRight
	} else {
		a.high *= math.Pow(a.high/a.knee, 0.04)
	}
	if a.low = float64(min(shortest, 0)); b.HasMin {
		a.low = min(a.low, float64(b.Min-resolution))
	}
	if a.low < a.knee/50 && (a.low < 0 || shortest < logic.Time(a.knee/50) || b.HasMin && b.Min == 0) {
		a.low -= a.knee / 20
	}
	return a
}

func (a lengthAxis) x(t logic.Time) float64 {
	if v := float64(t); v > a.knee && a.high > a.knee {
		return min(a.kneeX+(plotRight-a.kneeX)*math.Log(v/a.knee)/math.Log(a.high/a.knee), plotRight)
	}
	return min(max(plotLeft+(a.kneeX-plotLeft)*(float64(t)-a.low)/(a.knee-a.low), plotLeft), a.kneeX)
}

// draw adds the axis, with as many ticks as have room for their labels.
func (a lengthAxis) draw(d *drawing) {
	d.path("axis", "M%s %sH%s", plotLeft, plotBottom, plotRight)
	var ticks []float64
	step := roundUp((a.knee - a.low) * 62 / (a.kneeX - plotLeft))
	for t := math.Ceil(a.low/step) * step; t <= a.knee; t += step {
		ticks = append(ticks, t)
	}
	steps := []float64{1}
	if a.high < 30*a.knee {
		steps = []float64{1, 2, 5}
	}
	for decade := 1.0; decade < a.high; decade *= 10 {
		for _, s := range steps {
			if t := s * decade; t > a.knee && t <= a.high {
				ticks = append(ticks, t)
			}
		}
	}
	free := 0.0
	for _, t := range ticks {
		x, text := a.x(logic.Time(t)), brief(logic.Time(t))
		if t == 0 {
			text = "0"
		}
		d.upright("axis", x, plotBottom, plotBottom+4)
		if half := textWidth(text) / 2; min(x, drawingWidth-half)-half >= free {
			d.centred("", x, plotBottom+18, text)
			free = x + half + 4
		}
	}
	if a.high > a.knee {
		d.path("axis", "M%s %sl4 -10m1 10l4 -10", a.kneeX-4.5, plotBottom+5)
	}
}

func drawHistogram(row *compliance.Row, bins []evidence.Bin, resolution chipstate.Resolution) *drawing {
	if len(bins) == 0 {
		return &drawing{Caption: "There are no lengths to draw."}
	}
	d := &drawing{Title: "Histogram of " + row.Limit.ID, Height: int(plotBottom) + 24}
	shortest, longest, period := bins[0].Shortest, bins[len(bins)-1].Longest, resolution.Period+resolution.Noise
	axis := newLengthAxis(row.Bounds, period, shortest, longest)
	drawLimits(d, row, axis, period)
	total := drawBars(d, row, bins, axis, resolution)
	axis.draw(d)
	x := axis.x(row.Worst.Length)
	d.path("pointer", "M%s %sl-4 -6h8z", x, plotTop-1)
	d.centred("strong", x, plotTop-11, "worst "+brief(row.Worst.Length))

	d.Caption = fmt.Sprintf("%s measured, from %s to %s.", grouped(total), brief(shortest), brief(longest))
	if total == 1 {
		d.Caption = "1 measured."
	} else if shortest == longest {
		d.Caption = fmt.Sprintf("%s measured, each %s.", grouped(total), brief(shortest))
	}
	if axis.high > axis.knee {
		d.Caption += " Logarithmic above " + brief(logic.Time(axis.knee)) + "."
	}
	if !row.Limit.PowerSaving.IsZero() {
		d.Caption += " The limit depends on power saving: the bars cover every mode, the line only the worst case’s."
	}
	if row.Worst.Doubtful {
		d.Caption += " Edges of unknown order (" + grouped(row.Inconclusive) + ") have no bar."
	}
	return d
}

func drawLimits(d *drawing, row *compliance.Row, axis lengthAxis, period logic.Time) {
	if row.Bounds.Min == 0 && !row.Bounds.HasMax && row.Worst.Length >= 0 {
		period = 0 // edges in one sample meet a minimum of zero, so nothing is in doubt
	}
	side := func(bound logic.Time, edge float64) {
		d.box("outside", edge, axis.x(bound), plotTop, plotBottom)
		if period > 0 {
			d.box("band", axis.x(bound-period), axis.x(bound+period), plotTop, plotBottom)
		}
		d.upright("limit", axis.x(bound), plotTop, plotBottom)
	}
	if row.Bounds.HasMin {
		side(row.Bounds.Min, plotLeft)
	}
	if row.Bounds.HasMax {
		side(row.Bounds.Max, plotRight)
	}
	text := "limit " + boundsText(row.Bounds)
	d.upright("limit", plotLeft+1, 1, 13)
	d.label("", plotLeft+8, 11, text)
	if period > 0 {
		text = "±" + brief(period) + " uncertain"
		left := plotRight - textWidth(text)
		d.box("band", left-16, left-5, 1, 13)
		d.label("", left, 11, text)
	}
}

// drawBars merges the bins that would overlap, and returns their total count.
func drawBars(d *drawing, row *compliance.Row, bins []evidence.Bin, axis lengthAxis, resolution chipstate.Resolution) (total int64) {
	var bars []evidence.Bin
	tallest := int64(1)
	for _, bin := range bins {
		total += bin.Count
		if n := len(bars) - 1; n >= 0 && axis.x(bin.Longest)-axis.x(bars[n].Shortest) < barWidth && barClass(row, bin, resolution) == barClass(row, bars[n], resolution) {
			bin.Shortest, bin.Count, bars = bars[n].Shortest, bin.Count+bars[n].Count, bars[:n]
		}
		bars, tallest = append(bars, bin), max(tallest, bin.Count)
	}
	// Heights are logarithmic, so that one outlier shows beside a million.
	y := func(count int64) float64 {
		const least = 10
		return plotBottom - least - (plotBottom-plotTop-least-6)*math.Log(float64(count))/math.Log(float64(max(tallest, 10)))
	}
	factor := int64(10)
	if tallest >= 1e5 {
		factor = 1000
	}
	for count := int64(1); count <= max(tallest, 10); count *= factor {
		d.path("grid", "M%s %sH%s", plotLeft, y(count), plotRight)
		d.label("end", plotLeft-5, y(count)+4, powerOfTen(count))
	}
	for _, bar := range bars {
		x := (axis.x(bar.Shortest) + axis.x(bar.Longest)) / 2
		d.upright(barClass(row, bar, resolution), x, plotBottom, y(bar.Count))
	}
	return total
}

func powerOfTen(n int64) string {
	unit := 0
	for ; n >= 1000; n /= 1000 {
		unit++
	}
	return fmt.Sprint(n) + []string{"", "k", "M", "G", "T", "P", "E"}[unit]
}

// barClass colours a bar only if all its lengths surely share the verdict.
func barClass(row *compliance.Row, bar evidence.Bin, resolution chipstate.Resolution) string {
	b, period := row.Bounds, resolution.Period+resolution.Noise
	inner := period - resolution.Rounding - 1
	within := func(bound logic.Time) bool { return bar.Shortest > bound-inner && bar.Longest < bound+inner }
	switch {
	case !row.Limit.PowerSaving.IsZero():
	case row.Failed > 0 && (b.HasMin && bar.Longest <= b.Min-max(period, 1) || b.HasMax && bar.Shortest >= b.Max+max(period, 1)):
		return "bar fail"
	case row.Inconclusive > 0 && (b.Min > 0 && within(b.Min) || b.HasMax && within(b.Max)):
		return "bar inconclusive"
	}
	return "bar"
}
