package reports

import (
	"bufio"
	"encoding/json"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/ledscope/ledscope"
	"github.com/ledscope/ledscope/chipstate"
	"github.com/ledscope/ledscope/internal/statediff"
)

// Diff writes the comparison of two captures.
func Diff(out io.Writer, format Format, d *statediff.Result, style Style) error {
	if format != Table {
		return writeDocument(out, format, diffToJSON(d))
	}
	w := bufio.NewWriter(out)
	for i, r := range []*ledscope.Result{d.A, d.B} {
		w.WriteString(style.paragraph("AB"[i:i+1]+": ", bold, fmt.Sprintf("%s: %s, %s", r.Setup.Name, r.Setup.Chip.Name, Count(r.Frames, "frame")), 3))
	}
	if d.First != nil {
		writeDifference(w, d, style)
	}
	if margins := marginSheet(d, style.Width); len(margins.rows) > 0 {
		w.WriteByte('\n')
		if err := margins.write(w, style); err != nil {
			return err
		}
	}
	if d.First == nil {
		text := ": both go through the same " + Count(d.Matched, "state")
		if d.PassedOver > 0 {
			text += ", apart from " + Count(d.PassedOver, "half-written state") + " that --settle 0 would count"
		}
		w.WriteString("\n" + style.paragraph("SAME", green, text, 2))
	} else {
		w.WriteString("\n" + style.paragraph("DIFFERENT", red, ": the captures part after "+Count(d.Matched, "common state"), 2))
	}
	return w.Flush()
}

func writeDifference(w *bufio.Writer, d *statediff.Result, style Style) {
	w.WriteString("\n" + style.paint(bold, "First difference") + "\n")
	table := newColumns(w, style, 1, timeWidth)
	for i, step := range []*statediff.Step{d.First.A, d.First.B} {
		label, r := cell{"AB"[i : i+1], bold}, []*ledscope.Result{d.A, d.B}[i]
		if step == nil {
			table.row(label, cell{text: instantOf(r.End, r.Setup.Info.Untimed)}, cell{text: "the capture ends with no further change"})
			continue
		}
		when := cell{text: instantOf(step.At, r.Setup.Info.Untimed)}
		for j := range step.States {
			table.row(label, when, cell{text: describeState(&step.States[j], &r.Setup)})
			if reading, ok := readPanel(&r.Setup, &step.States[j]); ok && (!r.Setup.Panel.Assumed || !strings.Contains(reading.Text, "?")) {
				table.row(cell{}, cell{}, cell{caption(&r.Setup, &step.States[j], &reading), bold})
			}
			table.row(cell{}, cell{}, cell{groupedRAM(&step.States[j]), faint})
			label, when = cell{}, cell{}
		}
	}
	const mostParts = 8
	for i, part := range d.First.Parts {
		if i == mostParts {
			w.WriteString(style.Paragraph("  ", fmt.Sprintf("and %d more", len(d.First.Parts)-i), 4))
			break
		}
		w.WriteString(style.Paragraph("  ", part, 4))
	}
}

// marginPairs returns the limits that either capture measured. A row that one lacks has no count.
func marginPairs(d *statediff.Result) (pairs [][2]chipstate.Timing) {
	for side, r := range []*ledscope.Result{d.A, d.B} {
		for _, row := range r.Timing {
			i := slices.IndexFunc(pairs, func(p [2]chipstate.Timing) bool { return p[0].Limit.ID == row.Limit.ID })
			if i < 0 {
				absent := chipstate.Timing{Limit: row.Limit, Bounds: row.Bounds, Verdict: chipstate.NotMeasured}
				i, pairs = len(pairs), append(pairs, [2]chipstate.Timing{absent, absent})
			}
			pairs[i][side] = row
		}
	}
	return slices.DeleteFunc(pairs, func(p [2]chipstate.Timing) bool { return p[0].Count+p[1].Count == 0 })
}

func marginSheet(d *statediff.Result, width int) *sheet {
	s := &sheet{header: []string{"PARAMETER", "LIMIT", "MARGIN A", "MARGIN B", "CHANGE", "VERDICT"}, right: []int{2, 3, 4}, tight: width < 80}
	for _, pair := range marginPairs(d) {
		a, b := &pair[0], &pair[1]
		bound, sign := nearerBound(b)
		cells := []cell{{text: a.Limit.ID}, {text: sign + " " + brief(bound)}, {}, {}, {}, {string(b.Verdict), verdictColor(b.Verdict)}}
		for side, row := range pair {
			if row.Count > 0 {
				cells[2+side].text = signed(row.Margin)
			}
		}
		if a.Count > 0 && b.Count > 0 {
			if cells[4].text = signed(b.Margin - a.Margin); a.Margin == b.Margin {
				cells[4] = cell{"none", faint}
			}
		}
		if a.Verdict != b.Verdict {
			cells[5].text = fmt.Sprintf("%s -> %s", a.Verdict, b.Verdict)
		}
		s.add(cells...)
	}
	return s
}

type diffJSON struct {
	Schema     int             `json:"schema"`
	Same       bool            `json:"same"`
	A          string          `json:"a"`
	B          string          `json:"b"`
	Matched    int             `json:"common_states"`
	PassedOver int             `json:"half_written_states"`
	First      *differenceJSON `json:"first_difference,omitempty"`
	Timing     []marginJSON    `json:"timing"`
}

type differenceJSON struct {
	// A and B have an object per chip, as show writes it, or are null for a capture that has ended.
	A     []json.RawMessage `json:"a"`
	B     []json.RawMessage `json:"b"`
	Parts []string          `json:"parts,omitempty"`
}

type marginJSON struct {
	ID     string     `json:"id"`
	A      timingJSON `json:"a"`
	B      timingJSON `json:"b"`
	Change *nanos     `json:"margin_change_ns,omitempty"`
}

func diffToJSON(d *statediff.Result) diffJSON {
	document := diffJSON{Schema: schema, Same: d.First == nil, A: d.A.Setup.Name, B: d.B.Setup.Name, Matched: d.Matched, PassedOver: d.PassedOver, Timing: []marginJSON{}}
	if d.First != nil {
		document.First = &differenceJSON{stepToJSON(d.First.A, &d.A.Setup), stepToJSON(d.First.B, &d.B.Setup), d.First.Parts}
	}
	for _, pair := range marginPairs(d) {
		a, b := pair[0], pair[1]
		document.Timing = append(document.Timing, marginJSON{a.Limit.ID, timingToJSON(a), timingToJSON(b), nanosIf(a.Count > 0 && b.Count > 0, b.Margin-a.Margin)})
	}
	return document
}

func stepToJSON(step *statediff.Step, setup *ledscope.Setup) []json.RawMessage {
	if step == nil {
		return nil
	}
	var list []json.RawMessage
	for _, state := range step.States {
		o := object{untimed: setup.Info.Untimed}
		o.open()
		encodeState(&o, &Moment{At: step.At, State: state}, setup)
		o.close()
		list = append(list, o.buf)
	}
	return list
}
