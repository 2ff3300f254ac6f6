package reports

import (
	"bufio"
	"strings"

	"github.com/ledscope/ledscope"
	"github.com/ledscope/ledscope/logic"
)

const timeWidth = 11

type frameTable struct {
	setup   *ledscope.Setup
	table   *columns
	aside   *columns // for findings and gaps, which span the columns after the time
	display *readout
	started bool
}

func newFrameTable(w *bufio.Writer, setup *ledscope.Setup, style Style) *frameTable {
	t := &frameTable{setup: setup, display: newReadout(setup), aside: newColumns(w, style, timeWidth)}
	if setup.Chip == nil {
		t.table = newColumns(w, style, timeWidth, bytesWidth(style.Width-timeWidth-28))
	} else {
		t.table = newColumns(w, style, timeWidth, bytesWidth(style.Width*2/5-14), len("display control"))
	}
	return t
}

// bytesWidth rounds a width down to whole bytes.
func bytesWidth(room int) int { return max((room+1)/3, 3)*3 - 1 }

func (t *frameTable) write(e *ledscope.Event) {
	if !t.started {
		t.started = true
		if t.setup.Chip == nil {
			t.table.header("TIME", "BYTES", "NOTE")
		} else {
			t.table.header("TIME", "BYTES", "COMMAND", "MEANING")
		}
	}
	if e.AfterGap {
		t.aside.row(cell{}, cell{"-- gap: nothing was sampled here, so the chip's state is unknown again --", faint})
	}
	when, bytes := cell{text: instantOf(e.Start, t.setup.Info.Untimed)}, cell{text: frameBytes(&e.Frame)}
	remark := cell{remarks(e, t.setup), faint}
	switch {
	case t.setup.Chip == nil:
		t.table.row(when, bytes, remark)
	case len(e.Commands) == 0:
		t.table.row(when, bytes, cell{}, remark)
	default:
		t.writeCommands(e, when, bytes)
		if remark.text != "" {
			t.table.row(cell{}, cell{}, cell{}, remark)
		}
	}
	if names := renamedKeys(t.setup, e.Keys); names != nil {
		t.aside.row(cell{}, cell{"keys: " + strings.Join(names, ", "), bold})
	}
	if t.display.follow(e, true); t.display.caption != "" {
		t.aside.row(cell{}, cell{"shows " + t.display.caption, bold})
	}
	for _, finding := range e.Findings {
		t.aside.row(cell{}, cell{string(finding.Severity) + " " + finding.Rule + ": " + finding.Text, severityColor(finding.Severity)})
	}
}

// writeCommands runs the bytes on beside the commands, a line of each at a time.
func (t *frameTable) writeCommands(e *ledscope.Event, when, bytes cell) {
	for i, command := range e.Commands {
		var rest string
		if i < len(e.Commands)-1 {
			bytes.text, rest = cutLine(bytes.text, t.table.widths[1])
		}
		t.table.row(when, bytes, cell{text: strings.ReplaceAll(command.Kind, "-", " ")}, cell{text: command.Text})
		when, bytes = cell{}, cell{text: rest}
	}
}

// frameBytes gives "42 > 04 00" on a strobe bus and "38 W: C8 E0" on I2C.
func frameBytes(f *logic.Frame) string {
	text := make([]byte, 0, 64)
	if f.HasAddress {
		text = append(appendHex(text, []byte{f.Address}, false), ' ', direction(f)[0]-'a'+'A')
		if len(f.Write)+len(f.Read) > 0 {
			text = append(text, ": "...)
		}
	}
	text = appendHex(text, f.Write, false)
	if len(f.Write) > 0 && len(f.Read) > 0 {
		text = append(text, " > "...)
	}
	if text = appendHex(text, f.Read, f.ReadUnseen); len(text) == 0 {
		return "-"
	}
	return string(text)
}

// remarks says what is unusual about a frame, less what its findings say already.
func remarks(e *ledscope.Event, setup *ledscope.Setup) string {
	var parts []string
	switch {
	case e.Partial:
		parts = append(parts, "its start was not seen")
	case e.HasAddress && setup.Chip != nil && !e.Addressed:
		parts = append(parts, "another device")
	}
	if len(e.Findings) == 0 || !e.Addressed {
		if nack := describeNacks(&e.Frame); nack != "" {
			parts = append(parts, nack)
		}
		if e.ExtraBits > 0 {
			parts = append(parts, Count(e.ExtraBits, "extra bit"))
		}
		if e.Ending == logic.Restart {
			parts = append(parts, "repeated START")
		}
	}
	if e.Ending == logic.Cut {
		parts = append(parts, "cut off")
	}
	return strings.Join(parts, "; ")
}

func describeNacks(f *logic.Frame) string {
	nacks := 0
	for i, ack := range f.Acks {
		switch {
		case ack:
		case i == 0 && f.HasAddress:
			return "address NACK"
		case f.IsRead && i == len(f.Acks)-1: // how every read ends
		default:
			nacks++
		}
	}
	if nacks == 0 {
		return ""
	}
	return Count(nacks, "NACK")
}
