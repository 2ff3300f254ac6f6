package reports

import (
	"io"

	"github.com/ledscope/ledscope"
	"github.com/ledscope/ledscope/chipstate"
)

// CheckFormats are the formats of [Check].
var CheckFormats = []Format{Table, JSON, JSONL}

// Check writes the verdict on a capture.
func Check(w io.Writer, format Format, result *ledscope.Result, style Style) error {
	switch format {
	case Table:
		return writeCheckTable(w, result, style)
	case JSONL:
		return writeDocument(w, format, captureToJSON(result))
	}
	return writeDocument(w, format, checkJSON{Schema: schema, Verdict: result.Verdict, Captures: []captureJSON{captureToJSON(result)}})
}

type checkJSON struct {
	Schema   int               `json:"schema"`
	Verdict  chipstate.Verdict `json:"verdict"`
	Captures []captureJSON     `json:"captures"`
}

type captureJSON struct {
	File           string            `json:"file"`
	Chip           string            `json:"chip"`
	Verdict        chipstate.Verdict `json:"verdict"`
	Resolution     nanos             `json:"resolution_ns"`
	ResolutionFrom ledscope.Origin   `json:"resolution_from"`
	Frames         int64             `json:"frames"`
	Timing         []timingJSON      `json:"timing"`
	Unlimited      []timingJSON      `json:"unlimited"`
	Findings       []findingJSON     `json:"findings"`
	Notes          []string          `json:"notes,omitempty"`
}

type timingJSON struct {
	ID           string            `json:"id"`
	Symbol       string            `json:"symbol,omitempty"`
	LimitMin     *nanos            `json:"limit_min_ns,omitempty"`
	LimitMax     *nanos            `json:"limit_max_ns,omitempty"`
	Count        int64             `json:"count"`
	Min          *nanos            `json:"min_ns,omitempty"`
	Max          *nanos            `json:"max_ns,omitempty"`
	Worst        *nanos            `json:"worst_ns,omitempty"`
	WorstAt      *nanos            `json:"worst_at_ns,omitempty"`
	Margin       *nanos            `json:"margin_ns,omitempty"`
	Failed       *int64            `json:"failed,omitempty"`
	Inconclusive *int64            `json:"inconclusive,omitempty"`
	Verdict      chipstate.Verdict `json:"verdict,omitempty"`
	Reason       string            `json:"reason,omitempty"`
	HelpfulRate  int64             `json:"helpful_samplerate_hz,omitempty"`
}

type findingJSON struct {
	Rule     string             `json:"rule"`
	Severity chipstate.Severity `json:"severity"`
	Count    int64              `json:"count"`
	FirstAt  nanos              `json:"first_at_ns"`
	Text     string             `json:"text"`
}

func captureToJSON(r *ledscope.Result) captureJSON {
	c := captureJSON{
		File: r.Setup.Name, Chip: r.Setup.Chip.Name, Verdict: r.Verdict,
		Resolution: nanos(r.Setup.Resolution.Period), ResolutionFrom: r.Setup.ResolutionFrom,
		Frames: r.Frames, Timing: timingsToJSON(r.Timing), Unlimited: timingsToJSON(r.Unlimited),
		Findings: []findingJSON{}, Notes: r.Setup.Notes,
	}
	for _, f := range r.Findings {
		c.Findings = append(c.Findings, findingJSON{f.Rule, f.Severity, f.Count, nanos(f.FirstAt), f.Text})
	}
	return c
}

func timingsToJSON(rows []chipstate.Timing) []timingJSON {
	list := []timingJSON{}
	for _, row := range rows {
		seen, judged := row.Count > 0, row.Verdict != ""
		entry := timingJSON{
			ID: row.Limit.ID, Symbol: row.Limit.Symbol, Count: row.Count,
			LimitMin: nanosIf(row.Bounds.HasMin, row.Bounds.Min), LimitMax: nanosIf(row.Bounds.HasMax, row.Bounds.Max),
			Min: nanosIf(seen, row.Shortest), Max: nanosIf(seen, row.Longest),
			Worst: nanosIf(seen && judged, row.Worst.Length), WorstAt: nanosIf(seen && judged, row.Worst.Start),
			Margin:  nanosIf(seen && judged, row.Margin),
			Verdict: row.Verdict, Reason: row.Reason, HelpfulRate: int64(row.HelpfulRate),
		}
		if judged {
			entry.Failed, entry.Inconclusive = &row.Failed, &row.Inconclusive
		}
		list = append(list, entry)
	}
	return list
}
