package reports

import (
	"bufio"
	"fmt"
	"io"
	"strings"

	"github.com/ledscope/ledscope/chipstate"
	"github.com/ledscope/ledscope/internal/compliance"
)

var verdictMarks = map[chipstate.Verdict]string{
	chipstate.Pass: "✅", chipstate.Fail: "❌", chipstate.Inconclusive: "⚠️", compliance.Error: "🚫",
}

// markdownEscaper keeps text from becoming markup. The joiners stop GitHub and
// GitLab from making mentions and links of it, which no escape does.
var markdownEscaper = strings.NewReplacer(
	`\`, `\\`, "`", "\\`", "*", `\*`, "[", `\[`, "]", `\]`, "|", `\|`, "~", `\~`, "$", `\$`,
	"<", "&lt;", ">", "&gt;", "&", "&amp;", "@", "@&#8288;", "://", ":&#8288;//", "www.", "www&#8288;.",
)

func markdownText(text string) string {
	text = markdownEscaper.Replace(Clean(text))
	// An underscore inside a word is no emphasis, and ids read better without the backslash.
	inWord := func(i int) bool {
		return i >= 0 && i < len(text) && (text[i]|0x20 >= 'a' && text[i]|0x20 <= 'z' || text[i] >= '0' && text[i] <= '9')
	}
	var b strings.Builder
	for i := range len(text) {
		if text[i] == '_' && (!inWord(i-1) || !inWord(i+1)) {
			b.WriteByte('\\')
		}
		b.WriteByte(text[i])
	}
	return b.String()
}

func markdownRow(w *bufio.Writer, cells ...string) {
	w.WriteString("| " + strings.Join(cells, " | ") + " |\n")
}

func writeMarkdown(out io.Writer, report *compliance.Report) error {
	w := bufio.NewWriter(out)
	fmt.Fprintf(w, "## %s ledscope: %s\n", verdictMarks[report.Verdict()], strings.ToUpper(string(report.Verdict())))
	many := len(report.Captures) > 1
	if many {
		fmt.Fprintf(w, "\n%s\n\n| Capture | Verdict | Why |\n|---|---|---|\n", headcount(report))
		for _, c := range report.Captures {
			markdownRow(w, markdownText(c.File), verdictMarks[c.Verdict]+" "+string(c.Verdict), markdownText(conclusion(c)))
		}
	}
	for _, c := range report.Captures {
		// A comment has little room, so a clean pass among many gets only its line above.
		if !many || c.Err == nil && (c.Verdict != chipstate.Pass || len(c.Findings)+len(c.Policy.Waivers)+len(c.Result.Setup.Notes) > 0) {
			writeMarkdownCapture(w, c)
		}
	}
	return w.Flush()
}

func writeMarkdownCapture(w *bufio.Writer, c *compliance.Capture) {
	fmt.Fprintf(w, "\n### %s\n\n**%s**: %s\n", markdownText(c.File), strings.ToUpper(string(c.Verdict)), markdownText(conclusion(c)))
	if c.Err != nil {
		return
	}
	setup := &c.Result.Setup
	about := fmt.Sprintf("Chip: %s. Frames: %d. Resolution: %s.", setup.Chip.Name, c.Result.Frames, Resolution(setup))
	if parts := c.Policy.Describe(); len(parts) > 0 {
		about += " Policy: " + strings.Join(parts, "; ") + "."
	}
	w.WriteString("\n" + markdownText(about) + "\n\n")
	w.WriteString("| Parameter | Symbol | Limit | Worst | Margin | Fail / unsure / all | Worst at | Verdict |\n|---|---|---|--:|--:|--:|--:|---|\n")
	for i := range c.Timing {
		markdownRow(w, markdownCells(&c.Timing[i])...)
	}
	var items []string
	for i := range c.Findings {
		f := &c.Findings[i]
		items = append(items, fmt.Sprintf("**%s**: %s (%s)", findingLead(f), markdownText(f.Text), occurrences(f.FindingCount)))
	}
	for _, a := range asides(c) {
		items = append(items, a.lead+" "+markdownText(a.String()))
	}
	for _, note := range setup.Notes {
		items = append(items, "note: "+markdownText(note))
	}
	if len(items) > 0 {
		w.WriteString("\n- " + strings.Join(items, "\n- ") + "\n")
	}
}

func markdownCells(row *compliance.Row) []string {
	cells := []string{markdownText(row.Limit.ID), markdownText(row.Limit.Symbol), boundsText(row.Bounds), "", "", "", "", verdictWord(row)}
	if row.Count > 0 {
		cells[3], cells[4], cells[6] = brief(row.Worst.Length), signed(row.Margin), Instant(row.Worst.Start)
		cells[5] = fmt.Sprintf("%d / %d / %d", row.Failed, row.Inconclusive, row.Count)
		if percent := marginPercent(&row.Timing); percent != "" {
			cells[4] += " (" + markdownText(percent) + ")"
		}
	}
	if row.Counts() {
		cells[7] = verdictMarks[row.Verdict] + " **" + cells[7] + "**"
	}
	return cells
}
