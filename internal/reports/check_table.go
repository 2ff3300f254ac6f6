package reports

import (
	"bufio"
	"cmp"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/ledscope/ledscope/chipstate"
	"github.com/ledscope/ledscope/internal/compliance"
)

func writeCheckTable(out io.Writer, report *compliance.Report, style Style) error {
	w := bufio.NewWriter(out)
	many := len(report.Captures) > 1
	for _, c := range report.Captures {
		if c.Err != nil {
			continue
		}
		if err := writeCaptureTable(w, c, report.Config, style); err != nil {
			return err
		}
		if many {
			w.WriteString("\n" + style.paint(faint, strings.Repeat("-", style.Width)) + "\n")
		}
	}
	if many {
		index := newColumns(w, style, len("inconclusive"))
		for _, c := range report.Captures {
			index.row(cell{string(c.Verdict), verdictColor(c.Verdict)}, cell{text: c.File + ": " + conclusion(c)})
		}
		w.WriteString("\n" + verdictLine(report.Verdict(), headcount(report), style))
	}
	return w.Flush()
}

func writeCaptureTable(w *bufio.Writer, c *compliance.Capture, config string, style Style) error {
	setup := &c.Result.Setup
	w.WriteString(style.Paragraph("", fmt.Sprintf("%s: %s, %s", c.File, setup.Chip.Name, Count(c.Result.Frames, "frame")), 2))
	w.WriteString(style.Paragraph("Resolution: ", Resolution(setup), 2))
	if config != "" {
		w.WriteString(style.Paragraph("Settings: ", config, 2))
	}
	if parts := c.Policy.Describe(); len(parts) > 0 {
		w.WriteString(style.Paragraph("Policy: ", strings.Join(parts, "; "), 2))
	}
	w.WriteByte('\n')
	if err := timingSheet(c.Timing, style.Width).write(w, style); err != nil {
		return err
	}
	for i, a := range asides(c) {
		if i == 0 {
			w.WriteByte('\n')
		}
		w.WriteString(style.paragraph(a.lead+" ", a.color, a.String(), 2))
	}
	for i, f := range c.Findings {
		if i == 0 {
			w.WriteByte('\n')
		}
		w.WriteString(style.paragraph(findingLead(&f)+": ", severityColor(f.Severity), fmt.Sprintf("%s (%s)", f.Text, occurrences(f.FindingCount)), 2))
	}
	w.WriteString("\n" + verdictLine(c.Verdict, conclusion(c), style))
	return nil
}

func verdictLine(verdict chipstate.Verdict, why string, style Style) string {
	return style.paragraph(strings.ToUpper(string(verdict)), verdictColor(verdict), ": "+why, 2)
}

// timingSheet returns the fullest table that fits a width.
func timingSheet(rows []compliance.Row, width int) *sheet {
	var s *sheet
	for _, layout := range []timingLayout{{symbol: true, percent: true}, {symbol: true}, {}, {tight: true}, {tight: true, percentOnly: true}, {tight: true, percentOnly: true, bare: true}} {
		if s = layout.sheet(rows); s.width(len(s.header)) <= width {
			break
		}
	}
	return s
}

type timingLayout struct{ symbol, percent, percentOnly, tight, bare bool }

func (l timingLayout) sheet(rows []compliance.Row) *sheet {
	s := &sheet{header: []string{"PARAMETER", "LIMIT", "WORST", "MARGIN", "FAIL/?/ALL", "WORST AT", "VERDICT"}, tight: l.tight}
	s.right = []int{2, 3, 4, 5}
	if l.symbol {
		s.header, s.right = slices.Insert(s.header, 1, "SYMBOL"), []int{3, 4, 5, 6}
	}
	for i := range rows {
		row := &rows[i].Timing
		bound, sign := nearerBound(row)
		cells := make([]cell, 7)
		cells[0].text, cells[1].text = row.Limit.ID, sign+" "+brief(bound)
		if cells[6] = (cell{verdictWord(&rows[i]), verdictColor(row.Verdict)}); rows[i].Waiver != "" {
			cells[6].color = yellow
		}
		if row.Count > 0 {
			cells[2].text, cells[3].text, cells[5].text = brief(row.Worst.Length), l.margin(row), Instant(row.Worst.Start)
			cells[4].text = shortCount(row.Failed) + "/" + shortCount(row.Inconclusive) + "/" + shortCount(row.Count)
		}
		if l.symbol {
			cells = slices.Insert(cells, 1, cell{text: row.Limit.Symbol})
		}
		if l.bare {
			cells = slices.Delete(cells, 4, 6)
		}
		s.add(cells...)
	}
	if l.bare { // without the counts and the place
		s.header, s.right = slices.Delete(s.header, 4, 6), s.right[:2]
	}
	return s
}

func (l timingLayout) margin(row *chipstate.Timing) string {
	switch percent := marginPercent(row); {
	case l.percentOnly:
		return cmp.Or(percent, "-")
	case l.percent:
		return fmt.Sprintf("%s %5s", signed(row.Margin), percent)
	}
	return signed(row.Margin)
}
