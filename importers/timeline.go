package importers

import "github.com/ledscope/ledscope/logic"

// level is what a value says about a line.
type level uint8

const (
	notLevel level = iota
	low
	high
	unknown
)

// timeline turns states into changes. The state at the latest instant stays
// open to revision until time moves on, which merges all that share a timestamp.
type timeline struct {
	changes []logic.Change

	origin logic.Time // added to every time
	now    logic.Time
	levels logic.Levels // at now
	known  bool         // whether every selected channel has a level at now

	inStretch bool
	reported  logic.Levels // by the latest change
}

// moveTo makes at, which is not in the past, the current instant.
func (t *timeline) moveTo(at logic.Time) {
	if at != t.now {
		t.settle()
		t.now = at
	}
}

// settle reports the state at the current instant, if it is news.
func (t *timeline) settle() {
	switch {
	case t.known && !t.inStretch:
		t.inStretch = true
		t.report(logic.Begin)
	case t.known && t.levels != t.reported:
		t.report(logic.Edge)
	case !t.known && t.inStretch:
		t.inStretch = false
		t.changes = append(t.changes, logic.Change{At: t.now, Levels: t.reported, Kind: logic.End})
	}
}

func (t *timeline) report(kind logic.Kind) {
	t.reported = t.levels
	t.changes = append(t.changes, logic.Change{At: t.now, Levels: t.levels, Kind: kind})
}

// finish ends the capture at the current instant.
func (t *timeline) finish() {
	t.settle()
	t.known = false
	t.settle()
}
