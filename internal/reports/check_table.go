package reports

import (
	"bufio"
	"cmp"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/ledscope/ledscope"
	"github.com/ledscope/ledscope/chipstate"
)

func writeCheckTable(out io.Writer, r *ledscope.Result, style Style) error {
	w := bufio.NewWriter(out)
	w.WriteString(style.paragraph("", plain, fmt.Sprintf("%s: %s, %s", r.Setup.Name, r.Setup.Chip.Name, Count(r.Frames, "frame")), 2))
	w.WriteString(style.paragraph("Resolution: ", plain, Resolution(&r.Setup), 2) + "\n")
	if err := timingSheet(r.Timing, style.Width).write(w, style); err != nil {
		return err
	}
	if reasons := reasonLines(r.Timing, style); reasons != "" {
		w.WriteString("\n" + reasons)
	}
	if len(r.Findings) > 0 {
		w.WriteByte('\n')
	}
	for _, f := range r.Findings {
		w.WriteString(style.paragraph(fmt.Sprintf("%s %s: ", f.Severity, f.Rule), severityColor(f.Severity),
			fmt.Sprintf("%s (%s)", f.Text, occurrences(f)), 2))
	}
	w.WriteString("\n" + style.paragraph(strings.ToUpper(string(r.Verdict)), verdictColor(r.Verdict), ": "+conclusion(r), 2))
	return w.Flush()
}

func occurrences(f ledscope.FindingCount) string {
	if f.Count == 1 {
		return "at " + Instant(f.FirstAt)
	}
	return fmt.Sprintf("%d times, first at %s", f.Count, Instant(f.FirstAt))
}

// timingSheet returns the fullest table that fits a width.
func timingSheet(rows []chipstate.Timing, width int) *sheet {
	var s *sheet
	for _, layout := range []timingLayout{{symbol: true, percent: true}, {symbol: true}, {}, {tight: true}, {tight: true, percentOnly: true}} {
		if s = layout.sheet(rows); s.width(len(s.header)) <= width {
			break
		}
	}
	return s
}

type timingLayout struct{ symbol, percent, percentOnly, tight bool }

func (l timingLayout) sheet(rows []chipstate.Timing) *sheet {
	s := &sheet{header: []string{"PARAMETER", "LIMIT", "WORST", "MARGIN", "FAIL/?/ALL", "WORST AT", "VERDICT"}, tight: l.tight}
	s.right = []int{2, 3, 4, 5}
	if l.symbol {
		s.header, s.right = slices.Insert(s.header, 1, "SYMBOL"), []int{3, 4, 5, 6}
	}
	for i := range rows {
		row := &rows[i]
		bound, sign := nearerBound(row)
		cells := make([]cell, 7)
		cells[0].text, cells[1].text = row.Limit.ID, sign+" "+brief(bound)
		cells[6] = cell{string(row.Verdict), verdictColor(row.Verdict)}
		if row.Count > 0 {
			cells[2].text, cells[3].text, cells[5].text = brief(row.Worst.Length), l.margin(row), Instant(row.Worst.Start)
			cells[4].text = shortCount(row.Failed) + "/" + shortCount(row.Inconclusive) + "/" + shortCount(row.Count)
		}
		if l.symbol {
			cells = slices.Insert(cells, 1, cell{text: row.Limit.Symbol})
		}
		s.add(cells...)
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

// reasonLines explains the rows without a plain verdict, those with the same reason together.
func reasonLines(rows []chipstate.Timing, style Style) string {
	var text strings.Builder
	for i, row := range rows {
		same := func(other chipstate.Timing) bool { return other.Reason == row.Reason }
		if row.Reason == "" || slices.ContainsFunc(rows[:i], same) {
			continue
		}
		var ids []string
		for _, other := range rows[i:] {
			if same(other) {
				ids = append(ids, other.Limit.ID)
			}
		}
		text.WriteString(style.paragraph(string(row.Verdict)+" ", verdictColor(row.Verdict), strings.Join(ids, ", ")+": "+row.Reason, 2))
	}
	return text.String()
}

// conclusion says in a sentence what decided the verdict.
func conclusion(r *ledscope.Result) string {
	var culprits []string
	passed, unsure := 0, 0
	for _, row := range r.Timing {
		switch {
		case row.Verdict == chipstate.Pass:
			passed++
		case row.Verdict == r.Verdict && (row.ByHost || r.Verdict == chipstate.Fail):
			culprits = append(culprits, row.Limit.ID)
		case row.Verdict == chipstate.Inconclusive:
			unsure++
		}
	}
	for _, f := range r.Findings {
		if f.Severity == chipstate.Error {
			culprits = append(culprits, f.Rule)
		}
	}
	switch r.Verdict {
	case chipstate.Fail:
		return strings.Join(culprits, ", ")
	case chipstate.Inconclusive:
		return "nothing fails, but the capture is too coarse to settle " + strings.Join(culprits, ", ")
	}
	text := Count(passed, "limit") + " met"
	if unsure > 0 {
		text += fmt.Sprintf(", %d of the chip's own inconclusive", unsure)
	}
	return text + ", no protocol error"
}
