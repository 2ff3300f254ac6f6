package reports

import (
	"io"

	"github.com/ledscope/ledscope"
	"github.com/ledscope/ledscope/chipstate"
	"github.com/ledscope/ledscope/internal/compliance"
)

type checkJSON struct {
	Schema   int               `json:"schema"`
	Verdict  chipstate.Verdict `json:"verdict"`
	Config   string            `json:"config,omitempty"`
	Captures []captureJSON     `json:"captures"`
}

type captureJSON struct {
	File    string            `json:"file"`
	Chip    string            `json:"chip,omitempty"`
	Verdict chipstate.Verdict `json:"verdict"`
	Error   string            `json:"error,omitempty"`
	*outcomeJSON
}

type outcomeJSON struct {
	Resolution        nanos           `json:"resolution_ns"`
	ResolutionFrom    ledscope.Origin `json:"resolution_from"`
	Noise             nanos           `json:"noise_ns,omitempty"`
	Frames            int64           `json:"frames"`
	Margin            float64         `json:"margin_percent,omitempty"`
	AllowInconclusive bool            `json:"allow_inconclusive,omitempty"`
	FailOn            string          `json:"fail_on,omitempty"`
	Timing            []timingJSON    `json:"timing"`
	Unlimited         []timingJSON    `json:"unlimited"`
	Findings          []findingJSON   `json:"findings"`
	Waivers           []waiverJSON    `json:"waivers,omitempty"`
	Notes             []string        `json:"notes,omitempty"`
}

type timingJSON struct {
	ID           string            `json:"id"`
	Symbol       string            `json:"symbol,omitempty"`
	LimitMin     *nanos            `json:"limit_min_ns,omitempty"`
	LimitMax     *nanos            `json:"limit_max_ns,omitempty"`
	DatasheetMin *nanos            `json:"datasheet_min_ns,omitempty"`
	DatasheetMax *nanos            `json:"datasheet_max_ns,omitempty"`
	Borrowed     string            `json:"borrowed_from,omitempty"`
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
	Waived       string            `json:"waived,omitempty"`
}

type findingJSON struct {
	Rule     string             `json:"rule"`
	Severity chipstate.Severity `json:"severity"`
	Count    int64              `json:"count"`
	FirstAt  nanos              `json:"first_at_ns"`
	Text     string             `json:"text"`
	Waived   string             `json:"waived,omitempty"`
}

type waiverJSON struct {
	ID     string `json:"id"`
	Reason string `json:"reason"`
	Used   bool   `json:"used"`
}

func writeCheckJSON(w io.Writer, format Format, report *compliance.Report) error {
	document := checkJSON{Schema: schema, Verdict: report.Verdict(), Config: report.Config}
	for _, c := range report.Captures {
		entry := captureJSON{File: c.File, Verdict: c.Verdict}
		if c.Err != nil {
			entry.Error = c.Err.Error()
		} else {
			entry.Chip, entry.outcomeJSON = c.Result.Setup.Chip.Name, outcomeToJSON(c)
		}
		document.Captures = append(document.Captures, entry)
	}
	return writeList(w, format, document.Captures, document)
}

func outcomeToJSON(c *compliance.Capture) *outcomeJSON {
	r := c.Result
	o := &outcomeJSON{
		Resolution: nanos(r.Setup.Resolution.Period), ResolutionFrom: r.Setup.ResolutionFrom, Noise: nanos(r.Setup.Resolution.Noise), Frames: r.Frames,
		Margin: c.Policy.Margin, AllowInconclusive: c.Policy.AllowInconclusive,
		Timing: []timingJSON{}, Unlimited: []timingJSON{}, Findings: []findingJSON{}, Notes: r.Setup.Notes,
	}
	if c.Policy.FailOnWarning {
		o.FailOn = string(chipstate.Warning)
	}
	for _, row := range c.Timing {
		entry := timingToJSON(row.Timing)
		if entry.Waived = row.Waiver; row.Adjusted() {
			entry.DatasheetMin, entry.DatasheetMax = boundsToJSON(row.Datasheet)
		}
		o.Timing = append(o.Timing, entry)
	}
	for _, row := range r.Unlimited {
		o.Unlimited = append(o.Unlimited, timingToJSON(row))
	}
	for _, f := range c.Findings {
		o.Findings = append(o.Findings, findingJSON{f.Rule, f.Severity, f.Count, nanos(f.FirstAt), f.Text, f.Waiver})
	}
	for _, waiver := range c.Policy.Waivers {
		o.Waivers = append(o.Waivers, waiverJSON{waiver.ID, waiver.Reason, c.Needed(waiver)})
	}
	return o
}

func boundsToJSON(b chipstate.Bounds) (minimum, maximum *nanos) {
	return nanosIf(b.HasMin, b.Min), nanosIf(b.HasMax, b.Max)
}

func timingToJSON(row chipstate.Timing) timingJSON {
	seen, judged := row.Count > 0, row.Verdict != ""
	entry := timingJSON{
		ID: row.Limit.ID, Symbol: row.Limit.Symbol, Borrowed: row.Limit.Borrowed, Count: row.Count,
		Min: nanosIf(seen, row.Shortest), Max: nanosIf(seen, row.Longest),
		Worst: nanosIf(seen && judged, row.Worst.Length), WorstAt: nanosIf(seen && judged, row.Worst.Start),
		Margin:  nanosIf(seen && judged, row.Margin),
		Verdict: row.Verdict, Reason: row.Reason, HelpfulRate: int64(row.HelpfulRate),
	}
	if entry.LimitMin, entry.LimitMax = boundsToJSON(row.Bounds); judged {
		entry.Failed, entry.Inconclusive = &row.Failed, &row.Inconclusive
	}
	return entry
}
