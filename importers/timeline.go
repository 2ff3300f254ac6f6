package importers

import (
	"errors"
	"io"

	"github.com/ledscope/ledscope/logic"
)

// batchSteps is how many runs, flips or bytes a channel's parser takes in one go.
const batchSteps = 4096

// level is what a value says about a line.
type level uint8

const (
	notLevel level = iota
	low
	high
	unknown
)

func (l level) flipped() level { return low + high - l }

// timeline turns states into changes. The state at the latest instant stays
// open to revision until time moves on, which merges all that share a timestamp.
type timeline struct {
	changes []logic.Change
	slopes  []logic.Slope

	origin logic.Time // added to every time
	now    logic.Time
	levels logic.Levels // at now
	known  bool         // whether every selected channel has a level at now

	began     bool // there has been a stretch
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

// set gives the only channel a level from an instant on.
func (t *timeline) set(at logic.Time, l level) {
	t.moveTo(at)
	if t.known = l != unknown; t.known {
		t.levels = logic.Levels(l - low)
	}
}

// refill replaces the changes and slopes with a parser's next batch.
func (t *timeline) refill(p parser) error {
	t.changes, t.slopes = t.changes[:0], t.slopes[:0]
	err := p.parse(t)
	if errors.Is(err, io.EOF) {
		t.finish()
	} else if err != nil {
		t.settle()
	}
	return err
}

// settle reports the state at the current instant, if it is news.
func (t *timeline) settle() {
	switch {
	case t.known && !t.inStretch:
		t.began, t.inStretch = true, true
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
