package chipstate

import (
	"fmt"
	"math"
	"slices"

	"github.com/ledscope/ledscope/logic"
)

// Judge weighs measured intervals against a chip's limits.
type Judge struct {
	// Observe, if set before the first measurement, receives every interval.
	// It turns off the meter's skipping, and so costs time.
	Observe func(logic.Interval)

	meter      logic.Meter
	limits     []Limit
	resolution Resolution
	from       logic.Time
	tracks     []track // by parameter
	violations []violation
}

// track follows one parameter, with a tally for each state of power saving.
type track struct {
	limit   *Limit // nil if there is none
	saving  Flag
	settled int64 // the part of the meter's count that is in a tally
	tallies [3]tally
}

type tally struct {
	bounds               Bounds
	thresholds           thresholds
	count                int64
	shortest, longest    logic.Interval
	seen                 bool
	failed, inconclusive int64
	doubtful             int64
	doubtfulAt           logic.Time
	// open counts inconclusive lengths, in case a finer resolution turns up.
	// On a grid there are only a few.
	open []lengthCount
}

type lengthCount struct {
	length logic.Time
	count  int64
}

const maxOpenLengths = 16

// violation sums up one parameter's failures in one frame.
type violation struct {
	worst  logic.Interval
	bounds Bounds
	count  int
}

// NewJudge returns a judge of the given limits. Parameters without one are
// measured all the same.
func NewJudge(limits []Limit, resolution Resolution) *Judge {
	j := &Judge{limits: limits, from: math.MinInt64, tracks: make([]track, len(logic.Params()))}
	j.meter.Report = j.weigh
	for i := range limits {
		p, measurable := limits[i].param()
		if !measurable {
			continue
		}
		t := &j.tracks[p]
		t.limit = &limits[i]
		normal, saving := t.limit.Bounds, t.limit.PowerSaving
		if saving.IsZero() {
			saving = normal
		}
		t.tallies[No].bounds, t.tallies[Yes].bounds, t.tallies[Unknown].bounds = normal, saving, normal.either(saving)
	}
	j.Refine(resolution)
	return j
}

func (l *Limit) param() (logic.Param, bool) {
	i := slices.IndexFunc(logic.Params(), func(p logic.Param) bool { return p.String() == l.ID })
	return logic.Param(i), i >= 0 && l.Unmeasurable == ""
}

// Meter returns the meter to give to a bus decoder.
func (j *Judge) Meter() *logic.Meter { return &j.meter }

// Refine sets a finer resolution, and weighs again what was inconclusive.
func (j *Judge) Refine(resolution Resolution) {
	j.resolution = resolution
	for p := range j.tracks {
		for i := range j.tracks[p].tallies {
			t := &j.tracks[p].tallies[i]
			t.thresholds = resolution.thresholds(t.bounds)
			t.open = slices.DeleteFunc(t.open, func(open lengthCount) bool {
				verdict := t.thresholds.verdict(open.length)
				if verdict == Fail {
					t.failed += open.count
				}
				if verdict != Inconclusive {
					t.inconclusive -= open.count
				}
				return verdict != Inconclusive
			})
		}
		j.aim(logic.Param(p))
	}
}

// Restart drops all that was measured so far, and ignores intervals that start before from.
func (j *Judge) Restart(from logic.Time) {
	j.from, j.violations = from, j.violations[:0]
	for p := range j.tracks {
		t := &j.tracks[p]
		t.settled = j.meter.Count(logic.Param(p))
		for i := range t.tallies {
			t.tallies[i] = tally{bounds: t.tallies[i].bounds, thresholds: t.tallies[i].thresholds}
		}
		j.aim(logic.Param(p))
	}
}

// SetPowerSaving chooses the limits for the next intervals of a parameter.
func (j *Judge) SetPowerSaving(saving Flag, p logic.Param) {
	if t := &j.tracks[p]; t.saving != saving && t.limit != nil && !t.limit.PowerSaving.IsZero() {
		j.meter.Flush()
		j.settle(p)
		t.saving = saving
		j.aim(p)
	}
}

// settle moves the meter's count of p into the tally in use.
func (j *Judge) settle(p logic.Param) {
	t := &j.tracks[p]
	t.tallies[t.saving].count += j.meter.Count(p) - t.settled
	t.settled = j.meter.Count(p)
}

// aim lets the meter skip the lengths that pass and set no record.
func (j *Judge) aim(p logic.Param) {
	t := &j.tracks[p].tallies[j.tracks[p].saving]
	if !t.seen || j.Observe != nil {
		j.meter.Skip(p, 1, 0)
		return
	}
	j.meter.Skip(p, max(t.shortest.Length, t.thresholds.passFrom), min(t.longest.Length, t.thresholds.passUpTo))
}

func (j *Judge) weigh(iv logic.Interval) {
	t := &j.tracks[iv.Param].tallies[j.tracks[iv.Param].saving]
	if iv.Start < j.from {
		t.count--
		return
	}
	if iv.Doubtful {
		// It is no measurement, but it stands in the way of a pass.
		t.count--
		if j.resolution.Period > 0 && t.thresholds.verdict(0) != Pass {
			if t.doubtful++; t.doubtful == 1 {
				t.doubtfulAt = iv.Start
			}
		}
		return
	}
	if j.Observe != nil {
		j.Observe(iv)
	}
	if !t.seen || iv.Length < t.shortest.Length || iv.Length > t.longest.Length {
		if !t.seen || iv.Length < t.shortest.Length {
			t.shortest = iv
		}
		if !t.seen || iv.Length > t.longest.Length {
			t.longest = iv
		}
		t.seen = true
		j.aim(iv.Param)
	}
	switch t.thresholds.verdict(iv.Length) {
	case Fail:
		t.failed++
		j.noteViolation(iv, t.bounds)
	case Inconclusive:
		t.noteOpen(iv.Length)
	}
}

func (t *tally) noteOpen(length logic.Time) {
	t.inconclusive++
	for i := range t.open {
		if t.open[i].length == length {
			t.open[i].count++
			return
		}
	}
	if len(t.open) < maxOpenLengths {
		t.open = append(t.open, lengthCount{length, 1})
	}
}

// margin is how far a length lies inside the nearer bound; negative if outside.
func (b Bounds) margin(length logic.Time) logic.Time {
	margin := logic.MaxTime
	if b.HasMin {
		margin = length - b.Min
	}
	if b.HasMax {
		margin = min(margin, b.Max-length)
	}
	return margin
}

func (j *Judge) noteViolation(iv logic.Interval, bounds Bounds) {
	for i := range j.violations {
		if v := &j.violations[i]; v.worst.Param == iv.Param {
			v.count++
			if bounds.margin(iv.Length) < v.bounds.margin(v.worst.Length) {
				v.worst, v.bounds = iv, bounds
			}
			return
		}
	}
	j.violations = append(j.violations, violation{worst: iv, bounds: bounds, count: 1})
}

// AppendViolations appends a finding for each parameter that failed since the
// last call, which is made once per frame.
func (j *Judge) AppendViolations(findings []Finding) []Finding {
	for _, v := range j.violations {
		side, bound := "below the minimum", v.bounds.Min
		if v.bounds.HasMax && v.worst.Length > v.bounds.Max {
			side, bound = "above the maximum", v.bounds.Max
		}
		text := fmt.Sprintf("%s is %v, %s of %v", paramWords[v.worst.Param], v.worst.Length, side, bound)
		if v.count > 1 {
			text += fmt.Sprintf(" (worst of %d)", v.count)
		}
		findings = append(findings, Finding{Rule: v.worst.Param.String(), Severity: Error, Text: text})
	}
	j.violations = j.violations[:0]
	return findings
}

var paramWords = map[logic.Param]string{
	logic.ClkHigh: "clock high time", logic.ClkLow: "clock low time", logic.ClkPeriod: "clock period",
	logic.DataSetup: "data set-up time", logic.DataHold: "data hold time",
	logic.StbHigh: "STB high time between frames", logic.StbToClk: "time from STB fall to first clock edge",
	logic.ClkToStb: "time from last clock rise to STB rise", logic.ReadWait: "wait after the read command",
	logic.DoutFallDelay: "delay from clock fall to DOUT fall", logic.DoutRiseDelay: "delay from clock fall to DOUT rise",
	logic.StartHold: "START hold time", logic.StartSetup: "repeated START set-up time",
	logic.StopSetup: "STOP set-up time", logic.BusFree: "bus free time between frames",
	logic.ReadPeriod: "clock period in a key read",
	logic.OscHigh:    "oscillator high time", logic.OscLow: "oscillator low time", logic.OscPeriod: "oscillator period",
	logic.RiseTime: "rise time", logic.FallTime: "fall time",
}

// Meaning says in words what the limit bounds.
func (l *Limit) Meaning() string {
	if p, measurable := l.param(); measurable {
		return paramWords[p]
	}
	return l.Unmeasurable
}
