package reports

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/ledscope/ledscope"
	"github.com/ledscope/ledscope/chipstate"
	"github.com/ledscope/ledscope/internal/compliance"
	"github.com/ledscope/ledscope/internal/evidence"
)

// htmlSection is one capture's part of the page.
type htmlSection struct {
	Number          int
	File, Chip, Why string
	Verdict         chipstate.Verdict
	Alone, Shown    bool
	FrameCount      string

	Notes, Policy []string
	Waivers       []htmlWaiver
	Rows          []*htmlRow
	Findings      []compliance.Finding
	Facts         []htmlFact

	Display                       *htmlDisplay
	DisplayLeftOut                bool
	Figures                       []htmlFigure
	Frames                        []htmlFrame
	FiguresLeftOut, FramesLeftOut string

	capture *compliance.Capture
}

type htmlWaiver struct {
	compliance.Waiver
	Used bool
}

type htmlFact struct {
	Name, Value string
	Code        bool
}

// htmlRow is a line of the parameter table.
type htmlRow struct {
	Anchor, ID, Symbol, Meaning   string
	Limit, Worst, Margin, Percent string
	Count, Failed, Inconclusive   string
	// Verdict is also a class of the style sheet.
	Verdict, Remark string
	Drawn           bool

	row *compliance.Row
}

type htmlFrame struct {
	Number              int64
	Time, Bytes, Remark string
	Commands            []chipstate.Command
	Findings            []chipstate.Finding
}

func newHTMLSection(number int, c *compliance.Capture, report *compliance.Report) *htmlSection {
	s := &htmlSection{
		Number: number, File: c.File, Why: clip(explanation(c), 2000), Verdict: c.Verdict, Alone: len(report.Captures) == 1,
		Policy: c.Policy.Describe(), Findings: c.Findings, capture: c,
	}
	for _, w := range c.Policy.Waivers {
		s.Waivers = append(s.Waivers, htmlWaiver{w, c.Needed(w)})
	}
	if c.Result == nil {
		return s
	}
	s.Chip, s.FrameCount, s.Notes = c.Result.Setup.Chip.Name, grouped(c.Result.Frames), c.Result.Setup.Notes
	for i := range c.Timing {
		s.Rows = append(s.Rows, newHTMLRow(number, &c.Timing[i]))
	}
	s.Facts = htmlFacts(c, report.Config)
	return s
}

// explanation makes a whole sentence of a capture's conclusion.
func explanation(c *compliance.Capture) string {
	switch text := conclusion(c); c.Verdict {
	case compliance.Error:
		return "Not checked: " + text
	case chipstate.Fail:
		// The conclusion starts with the bare ids, and goes on with any waivers.
		return sentence(breaches(c) + strings.TrimPrefix(text, strings.Join(c.Culprits(), ", ")))
	default:
		return sentence(text)
	}
}

// breaches counts and names what made a capture fail.
func breaches(c *compliance.Capture) string {
	var limits, rules []string
	for _, id := range c.Culprits() {
		if slices.Contains(chipstate.Rules(), id) {
			rules = append(rules, id)
		} else {
			limits = append(limits, id)
		}
	}
	list := func(ids []string, noun string) string {
		if len(ids) == 0 {
			return ""
		}
		return Count(len(ids), noun) + " (" + strings.Join(ids, ", ") + ")"
	}
	return "checked as " + c.Result.Setup.Chip.Name + ", the bus breaks " + joinPresent(" and ", list(limits, "timing limit"), list(rules, "protocol rule"))
}

// sentence gives our own words a capital and a full stop.
func sentence(text string) string { return strings.ToUpper(text[:1]) + text[1:] + "." }

func (s *htmlSection) weight() int {
	if s.Verdict == chipstate.Pass {
		return 1
	}
	return 4
}

// Occurrences says how often a rule was broken, and when first.
func (*htmlSection) Occurrences(f compliance.Finding) string { return occurrences(f.FindingCount) }

// measuredRows returns the rows that can be drawn, failures first.
func (s *htmlSection) measuredRows() []*htmlRow {
	rows := slices.DeleteFunc(slices.Clone(s.Rows), func(r *htmlRow) bool { return s.capture.Evidence.Params[r.ID] == nil })
	slices.SortStableFunc(rows, func(a, b *htmlRow) int { return urgency(a.row.Verdict) - urgency(b.row.Verdict) })
	return rows
}

func newHTMLRow(section int, row *compliance.Row) *htmlRow {
	r := &htmlRow{
		Anchor: fmt.Sprintf("c%d-%s", section, row.Limit.ID), ID: row.Limit.ID, Symbol: row.Limit.Symbol,
		Limit: boundsText(row.Bounds), Verdict: verdictWord(row), row: row,
	}
	if row.Limit.Unmeasurable == "" {
		r.Meaning = row.Limit.Meaning()
	}
	if row.Count > 0 {
		r.Worst, r.Margin, r.Percent = brief(row.Worst.Length), signed(row.Margin), marginPercent(&row.Timing)
		r.Count, r.Failed, r.Inconclusive = grouped(row.Count), grouped(row.Failed), grouped(row.Inconclusive)
	}
	remarks := []string{row.Reason}
	if row.Waiver != "" {
		remarks = append(remarks, string(row.Verdict)+", but waived: "+row.Waiver)
	}
	if text := adjustment(row); text != "" {
		remarks = append(remarks, "limit: "+comparisons.Replace(text))
	}
	r.Remark = joinPresent("; ", remarks...)
	return r
}

func htmlFacts(c *compliance.Capture, config string) []htmlFact {
	result, setup := c.Result, &c.Result.Setup
	var lines []string
	for _, line := range setup.Lines {
		lines = append(lines, line.Role+" = "+clip(setup.Info.Channels[line.Channel].Name, 200))
	}
	start := result.Start
	if c.Evidence != nil && c.Evidence.From != nil {
		start = max(start, *c.Evidence.From)
	}
	content := fmt.Sprintf("%s from %s to %s", Count(result.Frames, "frame"), Instant(start), Instant(result.End))
	if result.Gaps > 0 {
		content += ", with " + Count(result.Gaps, "gap")
	}
	if setup.PowerOn {
		content += ", taken to start at power-on"
	}
	facts := []htmlFact{
		{Name: "File", Value: c.File + " (" + setup.Info.Format + ")"},
		{Name: "SHA-256", Value: cmp.Or(c.SHA256, "not taken: the input is no plain file"), Code: c.SHA256 != ""},
		{Name: "Checked", Value: content},
		{Name: "Lines", Value: strings.Join(lines, ", ")},
		{Name: "Resolution", Value: Resolution(setup)},
		{Name: "Chip", Value: joinPresent(": ", setup.Chip.Name, setup.Chip.Summary)},
		{Name: "Datasheet", Value: setup.Chip.Source},
		{Name: "Settings", Value: config},
	}
	return slices.DeleteFunc(facts, func(f htmlFact) bool { return f.Value == "" })
}

func newHTMLFrame(f *evidence.Frame, setup *ledscope.Setup) htmlFrame {
	frame := htmlFrame{Number: f.Number, Time: Instant(f.Start), Bytes: frameBytes(&f.Frame), Findings: f.Findings}
	if f.MoreBytes > 0 {
		frame.Bytes += " and " + Count(f.MoreBytes, "more byte")
	}
	for _, command := range f.Commands {
		frame.Commands = append(frame.Commands, chipstate.Command{Kind: spaced(command.Kind), Text: clip(command.Text, 300)})
	}
	if frame.Remark = remarks(&f.Event, setup); f.MoreCommands > 0 {
		frame.Remark = joinPresent("; ", "and "+Count(f.MoreCommands, "more command"), frame.Remark)
	}
	if f.AfterGap {
		frame.Remark = joinPresent("; ", "after a gap", frame.Remark)
	}
	return frame
}

// closeFrameList puts the frames that found room in order, and says what is missing.
func (s *htmlSection) closeFrameList() {
	slices.SortFunc(s.Frames, func(a, b htmlFrame) int { return cmp.Compare(a.Number, b.Number) })
	listed, flagged := int64(len(s.Frames)), s.capture.Evidence.Flagged
	if listed == s.capture.Result.Frames {
		return
	}
	choice := "the earliest, as none has a finding"
	if flagged > listed {
		choice = fmt.Sprintf("%s of the %s with findings, the first of each rule ahead of the rest", grouped(listed), grouped(flagged))
	} else if flagged > 0 {
		choice = "every frame with a finding, and the earliest of the others"
	}
	s.FramesLeftOut = fmt.Sprintf("This list leaves out %s of %s frames. It holds %s. “ledscope decode” lists them all.",
		grouped(s.capture.Result.Frames-listed), s.FrameCount, choice)
}

func joinPresent(separator string, parts ...string) string {
	return strings.Join(slices.DeleteFunc(slices.Clone(parts), func(part string) bool { return part == "" }), separator)
}

// clip shortens a text to n characters.
func clip(text string, n int) string {
	if utf8.RuneCountInString(text) <= n {
		return text
	}
	return string([]rune(text)[:n-1]) + "…"
}

// grouped gives a count as "1,234,567".
func grouped(n int64) string {
	if n < 1000 {
		return strconv.FormatInt(n, 10)
	}
	return fmt.Sprintf("%s,%03d", grouped(n/1000), n%1000)
}
