// Package compliance holds a team's policy against the results of checks, and
// sums them up for the reports.
package compliance

import (
	"slices"

	"github.com/ledscope/ledscope"
	"github.com/ledscope/ledscope/chipstate"
	"github.com/ledscope/ledscope/internal/evidence"
)

// Error is the verdict on a capture that could not be checked.
const Error chipstate.Verdict = "error"

// byGravity orders the verdicts that a capture can have.
var byGravity = []chipstate.Verdict{chipstate.Pass, chipstate.Inconclusive, chipstate.Fail, Error}

func graver(a, b chipstate.Verdict) chipstate.Verdict {
	return byGravity[max(slices.Index(byGravity, a), slices.Index(byGravity, b), 0)]
}

// Report is the outcome of one check of any number of captures.
type Report struct {
	Captures []*Capture
	// Config is the settings file that was read, if any.
	Config string
}

// Verdict returns the gravest of the captures' verdicts.
func (r *Report) Verdict() chipstate.Verdict {
	verdict := chipstate.Pass
	for _, c := range r.Captures {
		verdict = graver(verdict, c.Verdict)
	}
	return verdict
}

// Count returns how many captures have a verdict.
func (r *Report) Count(verdict chipstate.Verdict) (n int) {
	for _, c := range r.Captures {
		if c.Verdict == verdict {
			n++
		}
	}
	return n
}

// Capture is the outcome for one capture. With the verdict Error, only File,
// Err and Policy are set.
type Capture struct {
	File    string
	Verdict chipstate.Verdict
	Err     error
	Policy  Policy

	Result *ledscope.Result
	Timing []Row
	// Findings has an entry per rule that was broken.
	Findings []Finding
	// SHA256 and Evidence are gathered only for the reports that show them.
	SHA256   string
	Evidence *evidence.Evidence
}

// Row is the outcome for one limit. Its bounds are those that the policy demands.
type Row struct {
	chipstate.Timing
	// Datasheet is zero for a limit that the policy adds.
	Datasheet chipstate.Bounds
	// Waiver is the reason why the row's fail or inconclusive does not count, or empty.
	Waiver string
}

// Finding sums up the breaches of one rule.
type Finding struct {
	ledscope.FindingCount
	// Fails is set for an error, and for a warning if the policy says so, unless waived.
	Fails  bool
	Waiver string
}

// Unreadable returns the outcome for a capture that could not be checked.
func Unreadable(file string, policy Policy, err error) *Capture {
	return &Capture{File: file, Verdict: Error, Err: err, Policy: policy}
}

// Judge applies a policy to a result. The run must have used policy.Demand(datasheet) as its chip.
func Judge(result *ledscope.Result, datasheet *chipstate.Chip, policy Policy) *Capture {
	c := &Capture{File: result.Setup.Name, Verdict: chipstate.Pass, Policy: policy, Result: result}
	for _, timing := range result.Timing {
		row := Row{Timing: timing, Datasheet: printedBounds(datasheet, &timing)}
		if row.Verdict == chipstate.Fail || row.Verdict == chipstate.Inconclusive {
			row.Waiver = policy.reasonFor(row.Limit.ID)
		}
		if row.Counts() {
			c.Verdict = graver(c.Verdict, row.Verdict)
		}
		c.Timing = append(c.Timing, row)
	}
	for _, count := range result.Findings {
		finding := Finding{FindingCount: count, Waiver: policy.reasonFor(count.Rule)}
		finding.Fails = finding.Waiver == "" && (count.Severity == chipstate.Error || policy.FailOnWarning)
		if finding.Fails {
			c.Verdict = chipstate.Fail
		}
		c.Findings = append(c.Findings, finding)
	}
	return c
}

// printedBounds returns the datasheet's bounds for the state that a row's worst interval fell in.
func printedBounds(datasheet *chipstate.Chip, row *chipstate.Timing) chipstate.Bounds {
	i := slices.IndexFunc(datasheet.Limits, func(l chipstate.Limit) bool { return l.ID == row.Limit.ID })
	switch {
	case i < 0:
		return chipstate.Bounds{}
	case row.Limit.Bounds == datasheet.Limits[i].Bounds && row.Limit.PowerSaving == datasheet.Limits[i].PowerSaving:
		return row.Bounds
	case row.Bounds == row.Limit.PowerSaving:
		return datasheet.Limits[i].PowerSaving
	}
	return datasheet.Limits[i].Bounds
}

// Counts reports whether the row stands in the way of a pass.
func (r *Row) Counts() bool {
	return r.Waiver == "" && (r.Verdict == chipstate.Fail || r.Verdict == chipstate.Inconclusive && r.ByHost)
}

// Adjusted reports whether the policy moved or added the row's limit.
func (r *Row) Adjusted() bool { return r.Bounds != r.Datasheet }

// Needed reports whether a waiver excused anything in this capture.
func (c *Capture) Needed(w Waiver) bool {
	return slices.ContainsFunc(c.Timing, func(r Row) bool { return r.Waiver != "" && r.Limit.ID == w.ID }) ||
		slices.ContainsFunc(c.Findings, func(f Finding) bool { return f.Rule == w.ID })
}

// Culprits returns the ids of the parameters and rules that decided a verdict other than pass.
func (c *Capture) Culprits() []string {
	var ids []string
	for _, row := range c.Timing {
		if row.Counts() && row.Verdict == c.Verdict {
			ids = append(ids, row.Limit.ID)
		}
	}
	for _, finding := range c.Findings {
		if finding.Fails {
			ids = append(ids, finding.Rule)
		}
	}
	return ids
}
