package importers

import (
	"bytes"

	"github.com/ledscope/ledscope/logic"
)

// Rounding, as by a spreadsheet, can give different edges the same time. Taking
// them as simultaneous would lose pulses and misread bits. If the first rows show
// it, the edges are kept in the file's order and the timing is in doubt. Later
// on it is too late for that, so it is a fault.

const roundedTimes = "the times are rounded so far that edges merge, as a spreadsheet does; use the original export"

// tieSurvey looks for two changes at one time.
type tieSurvey struct {
	time, levels, scratch []byte
	changed               bool // at this time
	merged                bool
}

func (s *tieSurvey) add(t *table, cells [][]byte) {
	if t.timeColumn == noColumn || t.axis.kind == rowCount || t.ragged {
		return
	}
	levels := s.scratch[:0]
	for _, column := range t.columns {
		if t.radix != 0 {
			levels = append(levels, cells[column]...)
			break
		}
		levels = append(levels, byte(cellLevel(cells[column])))
	}
	differs := len(s.levels) > 0 && !bytes.Equal(levels, s.levels)
	if time := cells[t.timeColumn]; !bytes.Equal(time, s.time) {
		s.time, s.changed = append(s.time[:0], time...), false
	}
	s.merged = s.merged || differs && s.changed
	s.changed = s.changed || differs
	s.levels, s.scratch = levels, s.levels
}

// untie places a row that has the time of the one before it, and other levels.
func (t *table) untie(cells [][]byte, out *timeline) error {
	switch {
	case t.keepsOrder && out.now < logic.MaxTime:
		out.moveTo(out.now + logic.Picosecond)
	case out.inStretch && out.levels != out.reported, !out.inStretch && t.revised:
		return fault(t.in.line, "edges merge at "+quote(cells[t.timeColumn])+", since the times are rounded too far",
			"use the original export, or save the times from the spreadsheet with 9 or more decimals")
	}
	t.revised = !out.inStretch
	return nil
}
