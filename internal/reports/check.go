package reports

import (
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/ledscope/ledscope"
	"github.com/ledscope/ledscope/chipstate"
	"github.com/ledscope/ledscope/internal/compliance"
)

// CheckFormats are the formats of [Check].
var CheckFormats = []Format{Table, JSON, JSONL, JUnit, Markdown, HTML}

// Check writes the verdicts on captures.
func Check(w io.Writer, format Format, report *compliance.Report, style Style) error {
	switch format {
	case Table:
		return writeCheckTable(w, report, style)
	case JUnit:
		return writeJUnit(w, report)
	case Markdown:
		return writeMarkdown(w, report)
	case HTML:
		return writeHTML(w, report)
	}
	return writeCheckJSON(w, format, report)
}

// Summary writes the table for one result, held to the datasheet alone.
func Summary(w io.Writer, result *ledscope.Result, style Style) error {
	capture := compliance.Judge(result, result.Setup.Chip, compliance.Policy{})
	return writeCheckTable(w, &compliance.Report{Captures: []*compliance.Capture{capture}}, style)
}

// conclusion says in a sentence what decided a capture's verdict.
func conclusion(c *compliance.Capture) string {
	var waived []string
	passed, unsure := 0, 0
	for _, row := range c.Timing {
		switch {
		case row.Waiver != "":
			waived = append(waived, row.Limit.ID)
		case row.Verdict == chipstate.Pass:
			passed++
		case row.Verdict == chipstate.Inconclusive:
			unsure++
		}
	}
	errorWaived := false
	for _, f := range c.Findings {
		if f.Waiver != "" {
			waived, errorWaived = append(waived, f.Rule), errorWaived || f.Severity == chipstate.Error
		}
	}
	text := strings.Join(c.Culprits(), ", ")
	switch c.Verdict {
	case compliance.Error:
		return faultOf(c)
	case chipstate.Inconclusive:
		if text = "nothing fails, but the capture cannot settle " + text; c.Policy.AllowInconclusive {
			text += "; the policy allows that"
		}
	case chipstate.Pass:
		if text = Count(passed, "limit") + " met"; unsure > 0 {
			text += fmt.Sprintf(", %d of the chip's own inconclusive", unsure)
		}
		if !errorWaived {
			text += ", no protocol error"
		}
	}
	if len(waived) > 0 {
		text += "; waived: " + strings.Join(waived, ", ")
	}
	return text
}

// faultOf is an unreadable capture's error, for a place that names the file already.
func faultOf(c *compliance.Capture) string {
	text, named := strings.CutPrefix(c.Err.Error(), c.File+":")
	if named && text != "" && text[0] >= '0' && text[0] <= '9' {
		return "line " + text
	}
	return strings.TrimSpace(text)
}

// adjustment says where a limit comes from, unless that is the chip's own datasheet.
func adjustment(row *compliance.Row) string {
	var parts []string
	if row.Adjusted() && row.Datasheet.IsZero() {
		parts = append(parts, "added by the policy")
	} else if row.Adjusted() {
		parts = append(parts, "the datasheet has "+row.Datasheet.String())
	}
	if row.Limit.Borrowed != "" {
		parts = append(parts, borrowedFrom(&row.Limit))
	}
	return strings.Join(parts, "; ")
}

func borrowedFrom(limit *chipstate.Limit) string { return "borrowed from " + limit.Borrowed }

// byUrgency puts what needs a reader's attention first.
var byUrgency = []chipstate.Verdict{compliance.Error, chipstate.Fail, chipstate.Inconclusive, chipstate.Pass}

// headcount gives "3 captures: 1 fail, 2 pass".
func headcount(r *compliance.Report) string {
	var parts []string
	for _, verdict := range byUrgency {
		if n := r.Count(verdict); n > 0 && verdict == compliance.Error {
			parts = append(parts, fmt.Sprintf("%d not checked", n))
		} else if n > 0 {
			parts = append(parts, fmt.Sprintf("%d %s", n, verdict))
		}
	}
	return Count(len(r.Captures), "capture") + ": " + strings.Join(parts, ", ")
}

// verdictWord is a row's verdict, or "waived".
func verdictWord(row *compliance.Row) string {
	if row.Waiver != "" {
		return "waived"
	}
	return string(row.Verdict)
}

// aside is a sentence under a capture's table, about one or more ids.
type aside struct {
	lead  string
	color color
	ids   []string
	text  string
}

func (a aside) String() string { return strings.Join(a.ids, ", ") + ": " + a.text }

// asides explains the rows that need it and lists the waivers. Ids with the same words share a line.
func asides(c *compliance.Capture) []aside {
	var list []aside
	add := func(lead string, color color, id, text string) {
		if i := slices.IndexFunc(list, func(a aside) bool { return a.lead == lead && a.text == text }); i >= 0 {
			list[i].ids = append(list[i].ids, id)
		} else {
			list = append(list, aside{lead, color, []string{id}, text})
		}
	}
	for _, row := range c.Timing {
		if row.Reason != "" {
			add(string(row.Verdict), verdictColor(row.Verdict), row.Limit.ID, row.Reason)
		}
	}
	for _, row := range c.Timing {
		if row.Limit.Borrowed != "" {
			add("limit", faint, row.Limit.ID, borrowedFrom(&row.Limit))
		}
	}
	for _, w := range c.Policy.Waivers {
		if c.Needed(w) {
			add("waived", yellow, w.ID, w.Reason)
		} else {
			add("unused waiver", faint, w.ID, w.Reason)
		}
	}
	return list
}

func occurrences(f ledscope.FindingCount) string {
	if f.Count == 1 {
		return "at " + Instant(f.FirstAt)
	}
	return fmt.Sprintf("%d times, first at %s", f.Count, Instant(f.FirstAt))
}

// findingLead gives "error ram_overflow", marked if the finding is waived.
func findingLead(f *compliance.Finding) string {
	lead := string(f.Severity) + " " + f.Rule
	if f.Waiver != "" {
		lead += " (waived)"
	}
	return lead
}
