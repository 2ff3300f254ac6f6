package reports

import (
	"fmt"
	"slices"
	"strings"

	"github.com/ledscope/ledscope"
	"github.com/ledscope/ledscope/chipstate"
	"github.com/ledscope/ledscope/internal/evidence"
	"github.com/ledscope/ledscope/panel"
)

// htmlDisplay is a drawn display with the moments that its slider steps through.
type htmlDisplay struct {
	Width, Height int
	// Strokes are drawn as at the last moment, so that the page reads without its script.
	Strokes []htmlStroke
	Moments []htmlMoment
	Presses []htmlPress
	Remarks []string
}

type htmlStroke struct{ Path, Class string }

type htmlMoment struct {
	// Lit has a letter per stroke, which is its class: y for lit, n for dark, u for unknown.
	Lit, Time, Caption, State string
}

type htmlPress struct{ Key, From, Held string }

// Last returns the moment that the slider starts at.
func (d *htmlDisplay) Last() htmlMoment { return d.Moments[len(d.Moments)-1] }

const (
	digitWidth, digitHeight = 44, 60
	digitsPerRow            = 20
)

// The strokes of a digit in the order of its segments, then its point and its colon.
var (
	outline        = []string{"11 8h16", "31 12v14", "31 34v14", "11 52h16", "7 34v14", "7 12v14"}
	marks          = []string{"38 53h0", "41 22h0m0 16h0"}
	sevenPaths     = slices.Concat(outline, []string{"11 30h16"}, marks)
	fourteenPaths  = slices.Concat(outline, []string{"11 30h5", "22 30h5", "12 14l3 10", "19 13v12", "26 14l-3 10", "15 36l-3 10", "19 35v12", "23 36l3 10"}, marks)
	classOfLitFlag = [...]byte{chipstate.Unknown: 'u', chipstate.No: 'n', chipstate.Yes: 'y'}
)

func pathsOf(d panel.Digit) []string {
	if d.Fourteen {
		return fourteenPaths
	}
	return sevenPaths
}

func litStrokes(digits []panel.Digit) string {
	var lit []byte
	for _, d := range digits {
		for segment := range len(pathsOf(d)) - len(marks) {
			flag := chipstate.No + chipstate.Flag(d.Lit>>segment&1)
			if d.Unknown>>segment&1 != 0 {
				flag = chipstate.Unknown
			}
			lit = append(lit, classOfLitFlag[flag])
		}
		for _, mark := range []chipstate.Flag{d.Point, d.Colon} { // most digits have neither, so a dark one is not drawn
			lit = append(lit, [...]byte{chipstate.Unknown: 'u', chipstate.No: 'x', chipstate.Yes: 'y'}[mark])
		}
	}
	return string(lit)
}

// newHTMLDisplay keeps n moments at most. It returns nil if there is nothing to draw.
func newHTMLDisplay(seen *evidence.Display, setup *ledscope.Setup, n int) *htmlDisplay {
	d := &htmlDisplay{}
	var digits []panel.Digit
	moments := evidence.Longest(slices.Clone(seen.Moments), n)
	for i := range moments {
		s := &moments[i].State
		reading, ok := readPanel(setup, s)
		if !ok {
			continue
		}
		if len(reading.Digits) > len(digits) {
			digits = reading.Digits
		}
		d.Moments = append(d.Moments, htmlMoment{litStrokes(reading.Digits), Instant(moments[i].At), caption(setup, s, &reading), describeState(s, setup)})
	}
	if len(d.Moments) == 0 {
		return nil
	}
	d.draw(digits)
	if setup.Panel.Assumed {
		d.Remarks = append(d.Remarks, "The wiring is assumed: "+setup.Panel.Summary+". Pass --panel for the real one.")
	}
	if int64(len(moments)) < seen.Changes {
		d.Remarks = append(d.Remarks, fmt.Sprintf("Of %s states, the slider has the %d that stood longest.", grouped(seen.Changes), len(moments)))
	}
	d.addPresses(seen, setup, n)
	return d
}

func (d *htmlDisplay) draw(digits []panel.Digit) {
	d.Width = min(len(digits), digitsPerRow)*digitWidth + 4
	d.Height = (len(digits) + digitsPerRow - 1) / digitsPerRow * digitHeight
	lit := d.Last().Lit + strings.Repeat("x", len(digits)*len(fourteenPaths))
	for i, digit := range digits {
		for _, path := range pathsOf(digit) {
			d.Strokes = append(d.Strokes, htmlStroke{fmt.Sprintf("M%d %dm%s", i%digitsPerRow*digitWidth, i/digitsPerRow*digitHeight, path), lit[len(d.Strokes):][:1]})
		}
	}
}

func (d *htmlDisplay) addPresses(seen *evidence.Display, setup *ledscope.Setup, most int) {
	for _, p := range seen.Presses[:min(len(seen.Presses), most)] {
		held := "about " + brief(p.To-p.From)
		if !p.Released {
			held = "not seen released"
			if p.To > p.From {
				held += " in " + brief(p.To-p.From)
			}
		}
		d.Presses = append(d.Presses, htmlPress{strings.Join(keyNames(setup, p.Key), ""), Instant(p.From), held})
	}
	if len(d.Presses) > 0 {
		d.Remarks = append(d.Remarks, "A press is timed from the first read that has the key to the first that lacks it.")
	}
	if left := seen.PressCount - int64(len(d.Presses)); left > 0 {
		d.Remarks = append(d.Remarks, "The list leaves out the last "+grouped(left)+".")
	}
}

// fitDisplay gives a section the fullest display that fits a quarter of its room.
func (f *fitter) fitDisplay(s *htmlSection, room int) int {
	for n := 256; n > 0; n /= 4 {
		share := room / 4
		display := newHTMLDisplay(&s.capture.Evidence.Display, &s.capture.Result.Setup, n)
		if display == nil {
			return room
		}
		if take(f, &share, "display", display, 0) {
			s.Display = display
			return room - room/4 + share
		}
	}
	s.DisplayLeftOut = true
	return room
}
