package pinmap

import "github.com/ledscope/ledscope/logic"

// Narrow appends the changes that concern some of their channels, which may be
// done in place. last carries the narrowed levels from one batch to the next.
func Narrow(narrowed, changes []logic.Change, positions []int, last *logic.Levels) []logic.Change {
	for _, c := range changes {
		var picked logic.Levels
		for i, position := range positions {
			picked |= c.Levels >> position & 1 << i
		}
		if c.Levels = picked; c.Kind != logic.Edge || picked != *last {
			narrowed, *last = append(narrowed, c), picked
		}
	}
	return narrowed
}
