package reports

import (
	"fmt"
	"slices"
	"strings"

	"github.com/ledscope/ledscope"
	"github.com/ledscope/ledscope/chipstate"
	"github.com/ledscope/ledscope/panel"
)

// A stencil draws a digit. Each letter of places is the segment, by its bit
// from 'a' on, that the stroke in the same place belongs to; '.' and ':' are the point and the colon.
type stencil struct{ places, strokes []string }

var (
	sevenStencil = stencil{
		[]string{" a   ", "fgb :", "edc.:"},
		[]string{" _   ", "|_| .", "|_|.."},
	}
	fourteenStencil = stencil{
		[]string{" aaa   ", "fijkb :", " g h   ", "elmnc :", " ddd . "},
		[]string{" ---   ", `|\|/| .`, " - -   ", `|/|\| .`, " --- . "},
	}
)

func (s stencil) row(row int, d panel.Digit) string {
	text := []byte(s.strokes[row])
	for i, place := range []byte(s.places[row]) {
		lit := chipstate.No
		switch {
		case place == '.' && d.Point == chipstate.Yes, place == ':' && d.Colon == chipstate.Yes:
			lit = chipstate.Yes
		case place >= 'a' && d.Unknown>>(place-'a')&1 != 0:
			lit = chipstate.Unknown
		case place >= 'a' && d.Lit>>(place-'a')&1 != 0:
			lit = chipstate.Yes
		}
		text[i] = [...]byte{chipstate.Unknown: '?', chipstate.No: ' ', chipstate.Yes: text[i]}[lit]
	}
	return string(text)
}

// drawDigits returns the lines of a drawing, with the digits wrapped to a width.
func drawDigits(digits []panel.Digit, width int) (lines []string) {
	s := sevenStencil
	if slices.ContainsFunc(digits, func(d panel.Digit) bool { return d.Fourteen }) {
		s = fourteenStencil
	}
	for group := range slices.Chunk(digits, max(width/len(s.places[0]), 1)) {
		if !slices.ContainsFunc(group, func(d panel.Digit) bool { return d.Unknown != 0 || showsAnything(d) }) {
			continue
		}
		for row := range s.places {
			var line strings.Builder
			for _, d := range group {
				if s.places[0] == fourteenStencil.places[0] && !d.Fourteen { // its one bar is both halves
					d.Lit, d.Unknown = d.Lit|d.Lit&0x40<<1, d.Unknown|d.Unknown&0x40<<1
				}
				line.WriteString(s.row(row, d))
			}
			lines = append(lines, strings.TrimRight(line.String(), " "))
		}
	}
	return lines
}

// drawDots returns the lines of a map of segment outputs by grids or backplanes.
func drawDots(s *chipstate.State, chip *chipstate.Chip) []string {
	rowName, columnName, first := "GR", "SEG", 1
	if chip.Layout().PerGrid == 0 {
		rowName, columnName, first = "COM", "S", 0
	}
	dots := s.Dots()
	ruler := fmt.Sprintf("%-5s", columnName)
	for column := 0; column < len(dots[0]); column += 8 {
		ruler += fmt.Sprintf("%-9d", column+first)
	}
	lines := []string{strings.TrimRight(ruler, " ")}
	for i, row := range dots {
		line := fmt.Appendf(nil, "%-4s", fmt.Sprint(rowName, i+first))
		for column, lit := range row {
			if column%8 == 0 {
				line = append(line, ' ')
			}
			line = append(line, [...]byte{chipstate.Unknown: '?', chipstate.No: '.', chipstate.Yes: '#'}[lit])
		}
		lines = append(lines, string(line))
	}
	return lines
}

// readPanel returns what a state shows, if the capture has a panel for it.
func readPanel(setup *ledscope.Setup, s *chipstate.State) (panel.Reading, bool) {
	if setup.Panel == nil {
		return panel.Reading{}, false
	}
	return setup.Panel.Read(s)
}

// alternateText returns what a display that blinks between two banks shows in the other.
func alternateText(setup *ledscope.Setup, s *chipstate.State) (string, bool) {
	other, alternates := s.Alternate()
	if !alternates {
		return "", false
	}
	reading, ok := readPanel(setup, &other)
	return reading.Text, ok
}

// caption gives a reading in a line, such as `"12:34" with play, repeat`.
func caption(setup *ledscope.Setup, s *chipstate.State, r *panel.Reading) string {
	text := `"` + r.Text + `"`
	if other, alternates := alternateText(setup, s); alternates {
		text += ` alternating with "` + other + `"`
	}
	if len(r.Icons) > 0 {
		text += " with " + strings.Join(r.Icons, ", ")
	}
	if setup.Panel.Assumed {
		text += " (wiring assumed)"
	}
	return text
}

// keyNames gives pressed keys the panel's names, where it has them.
func keyNames(setup *ledscope.Setup, keys chipstate.Keys) []string {
	names := setup.Chip.KeyNames(keys)
	for i := 0; setup.Panel != nil && i < len(names); i++ {
		names[i] = setup.Panel.KeyName(names[i])
	}
	return names
}

// renamedKeys is keyNames if the panel has a name for one of the keys, and nil otherwise.
func renamedKeys(setup *ledscope.Setup, keys chipstate.Keys) []string {
	if keys == 0 || setup.Panel == nil {
		return nil
	}
	if names := keyNames(setup, keys); !slices.Equal(names, setup.Chip.KeyNames(keys)) {
		return names
	}
	return nil
}

func encodeKeyNames(o *object, setup *ledscope.Setup, keys chipstate.Keys) {
	if names := renamedKeys(setup, keys); names != nil {
		o.texts("key_names", names)
	}
}

// readout follows the display through decode's frames, to say when what it shows changes.
type readout struct {
	setup *ledscope.Setup
	said  map[string]string // by device
	// caption is set after a frame that changed what is shown, and empty after others.
	caption string
	reading panel.Reading
}

func newReadout(setup *ledscope.Setup) *readout {
	return &readout{setup: setup, said: map[string]string{}}
}

// follow takes the next frame. An assumed wiring speaks only if asked to, and when it makes sense.
func (r *readout) follow(e *ledscope.Event, evenAssumed bool) {
	if r.caption = ""; r.setup.Panel == nil || r.setup.Panel.Assumed && !evenAssumed {
		return
	}
	if e.AfterGap {
		clear(r.said)
	}
	for i := range e.Changed {
		s := &e.Changed[i]
		reading, ok := readPanel(r.setup, s)
		if !ok {
			continue
		}
		text, first := caption(r.setup, s, &reading), r.said[s.Device] == ""
		dull := strings.Trim(reading.Text, "? ") == "" && len(reading.Icons) == 0
		garbled := r.setup.Panel.Assumed && strings.Contains(reading.Text, "?")
		if text != r.said[s.Device] && (!first || !dull) && !garbled {
			r.said[s.Device], r.caption, r.reading = text, text, reading
		}
	}
}

// Drawing returns the lines that show a state to a person: in words, as digits or dots, and as RAM.
func Drawing(setup *ledscope.Setup, s *chipstate.State, dots bool, style Style) []string {
	var lines []string
	add := func(c color, text string) {
		for rest := Clean(text); rest != ""; {
			var line string
			line, rest = cutLine(rest, style.Width)
			lines = append(lines, style.paint(c, line))
		}
	}
	add(plain, describeState(s, setup))
	reading, ok := readPanel(setup, s)
	if dots {
		lines = append(lines, drawDots(s, setup.Chip)...)
	} else if ok && slices.ContainsFunc(reading.Digits, showsAnything) {
		for _, line := range drawDigits(reading.Digits, style.Width) {
			lines = append(lines, style.paint(brightRed, line))
		}
	}
	if ok {
		add(bold, caption(setup, s, &reading))
	}
	add(faint, groupedRAM(s))
	return lines
}

func showsAnything(d panel.Digit) bool {
	return d.Lit != 0 || d.Point == chipstate.Yes || d.Colon == chipstate.Yes
}
