// Package learn recovers the wiring of a display from a capture.
//
// It solves for the RAM bit of each segment. The labels are hard constraints;
// the rest of the capture is a soft one, since nearly all that a display shows
// is characters. A segment is sure if it has the same bit in every wiring that
// fits about as well as the best.
package learn

import (
	"fmt"
	"slices"

	"github.com/ledscope/ledscope/internal/glyph"
)

// Result is a proposed wiring, and how far it can be trusted.
type Result struct {
	*Observation
	wiring wiring
	// candidates has the positions that each segment of each digit may have. One means sure.
	candidates [][glyph.Seven][]int
	marks      [][2]mark // each digit's point and colon
	icons      []int
	irregular  bool
	cutShort   bool
}

type mark struct {
	position int
	sure     bool
}

// Solve finds the wiring that fits the observation best.
func (o *Observation) Solve() (*Result, error) {
	var cells [][]cell
	for i, label := range o.labels {
		if o.others = append(o.others, sighting{picture: o.shown[i], at: label.At}); i == 0 {
			cells = make([][]cell, len(label.cells))
		}
		for digit, c := range label.cells {
			cells[digit] = append(cells[digit], c)
		}
	}
	all := matrices(o.chip.Layout(), o.planes)
	found := newSolutions(len(cells))
	for _, m := range all {
		found.search(m, cells, o.shown, o.others, steps/len(all))
	}
	r := &Result{Observation: o, wiring: found.best, cutShort: found.cutShort}
	r.candidates = make([][glyph.Seven][]int, len(r.wiring))
	for digit := range min(len(cells), len(r.wiring)) {
		for segment := range glyph.Seven {
			r.candidates[digit][segment] = found.candidates(digit, segment)
		}
	}
	switch {
	case len(cells) == 0 && len(r.wiring) == 0:
		return nil, fmt.Errorf("%s: no regular wiring makes this display readable; say what it showed, e.g. --shows 1.2s=1234", o.name)
	case len(cells) == 0:
		r.orderByActivity()
	case r.wiring == nil || 2*r.readable() < len(o.others):
		irregular, err := o.solveIrregular(cells)
		if r.wiring == nil && err != nil {
			return nil, err
		}
		if r.wiring == nil || err == nil && irregular.readable() > r.readable() {
			r = irregular
		}
	}
	r.findMarks()
	return r, nil
}

func (o *Observation) everLit() (lit picture) {
	for _, other := range o.others {
		for i := range lit {
			lit[i] |= other.picture[i]
		}
	}
	return lit
}

// solveIrregular takes the digits one by one, with each segment on any bit.
func (o *Observation) solveIrregular(cells [][]cell) (*Result, error) {
	r := &Result{Observation: o, irregular: true, candidates: make([][glyph.Seven][]int, len(cells))}
	free := o.everLit()
	for digit := range cells {
		// A guess for one digit must not make the next look sure, so the candidates come from all bits.
		anywhere, unused := newSolutions(1), newSolutions(1)
		anywhere.search(anyBit(o.everLit()), cells[digit:][:1], o.shown, o.others, steps/4/len(cells))
		unused.search(anyBit(free), cells[digit:][:1], o.shown, o.others, steps/4/len(cells))
		if unused.best == nil {
			return nil, fmt.Errorf("%s: no bits of RAM show digit %d as the labels say; check their text and times against \"ledscope show --dots\"", o.name, digit+1)
		}
		r.wiring, r.cutShort = append(r.wiring, unused.best[0]), r.cutShort || anywhere.cutShort
		for segment, position := range unused.best[0] {
			if r.candidates[digit][segment] = anywhere.candidates(0, segment); position != none {
				free[position/64] &^= 1 << (position % 64)
			}
		}
	}
	return r, nil
}

// readable counts the pictures in which every digit is a character.
func (r *Result) readable() (n int) {
	for _, other := range r.others {
		if !slices.ContainsFunc(r.wiring, func(digit [glyph.Seven]int) bool {
			return glyph.Read(shapeIn(&other.picture, digit), false) == glyph.Unreadable
		}) {
			n++
		}
	}
	return n
}

// orderByActivity puts the digits in the order in which a number's change: the rightmost most.
func (r *Result) orderByActivity() {
	changes := func(digit [glyph.Seven]int) (n int) {
		for i := 1; i < len(r.others); i++ {
			if shapeIn(&r.others[i].picture, digit) != shapeIn(&r.others[i-1].picture, digit) {
				n++
			}
		}
		return n
	}
	if changes(r.wiring[0]) > 2*changes(r.wiring[len(r.wiring)-1])+2 {
		slices.Reverse(r.wiring)
	}
}

func (r *Result) sure(digit, segment int) bool {
	return !r.cutShort && r.wiring[digit][segment] != none && slices.Equal(r.candidates[digit][segment], r.wiring[digit][segment:][:1])
}

// findMarks gives the labels' points and colons their bits, and makes icons of the rest.
func (r *Result) findMarks() {
	r.icons = slices.DeleteFunc(anyBit(r.everLit())[0], func(position int) bool {
		return slices.ContainsFunc(r.wiring, func(digit [glyph.Seven]int) bool { return slices.Contains(digit[:], position) })
	})
	r.marks = slices.Repeat([][2]mark{{{position: none}, {position: none}}}, len(r.wiring))
	pointOffset, regularPoints := 0, false
	for digit := range r.marks {
		for kind := range r.marks[digit] {
			if !slices.ContainsFunc(r.labels, func(l Label) bool { return l.cells[digit].marks[kind] }) {
				continue
			}
			fitting := slices.DeleteFunc(slices.Clone(r.icons), func(position int) bool { return !r.showsMark(position, digit, kind) })
			if len(fitting) == 0 {
				continue
			}
			nearest := slices.MinFunc(fitting, func(a, b int) int { return r.distance(digit, a) - r.distance(digit, b) })
			if r.takeMark(digit, kind, mark{nearest, len(fitting) == 1}); kind == 0 && !r.irregular {
				pointOffset, regularPoints = nearest-slices.Max(r.wiring[digit][:]), true
			}
		}
	}
	// One digit's point suggests where the others' are.
	for digit := 0; regularPoints && digit < len(r.marks); digit++ {
		if position := slices.Max(r.wiring[digit][:]) + pointOffset; r.marks[digit][0].position == none && slices.Contains(r.icons, position) && r.showsMark(position, digit, 0) {
			r.takeMark(digit, 0, mark{position: position})
		}
	}
}

func (r *Result) takeMark(digit, kind int, m mark) {
	r.marks[digit][kind] = m
	r.icons = slices.DeleteFunc(r.icons, func(position int) bool { return position == m.position })
}

func (r *Result) showsMark(position, digit, kind int) bool {
	for i, label := range r.labels {
		if r.shown[i].has(position) != label.cells[digit].marks[kind] {
			return false
		}
	}
	return true
}

// distance is small for a position in the same byte as one of a digit's segments, or in the same column.
func (r *Result) distance(digit, position int) (sum int) {
	for _, segment := range r.wiring[digit] {
		sum += min(max(segment/8-position/8, position/8-segment/8), 2) + min(max(segment%8-position%8, position%8-segment%8), 1)
	}
	return sum
}

// taillessSix reports whether the display's 6 lacks its top bar, and so looks like a b.
func (r *Result) taillessSix() bool {
	for i, label := range r.labels {
		for digit, c := range label.cells {
			if tailless := shapeIn(&r.shown[i], r.wiring[digit]) == glyph.TaillessSix; c.char == '6' || tailless && c.shapes != nil {
				return tailless && c.char == '6'
			}
		}
	}
	return false
}
