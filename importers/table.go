package importers

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"math"

	"github.com/ledscope/ledscope/logic"
)

const noColumn = -1

// table parses the CSV of every producer. Its general path takes any row and
// defines what a row means. After each, the fast path takes the rows that follow
// for as long as they look alike.
type table struct {
	in         *input
	separator  byte
	width      int // cells in a row
	timeColumn int // or noColumn
	axis       axis
	columns    []int // of each channel
	names      []logic.Channel
	stated     logic.Rate

	radix      int  // of the one column into which the channels are packed, if they are
	ragged     bool // other columns have times of their own, and may be longer
	keepsOrder bool // of edges whose times are rounded to the same
	revised    bool // the levels of a stretch's first instant have been

	// These are set if the rows are read more than once.
	reopen   func() *input
	voltages []*voltColumn // of each channel; nil for a digital one
	grid     *rowGrid

	selected  []int // channels
	cells     [][]byte
	rows      int64 // so far; of use only on an axis that counts them
	tick      int64 // of the latest row
	everKnown logic.Levels
	sampled   bool // a row had a level for every selected channel

	shape       shape
	generalOnly bool // lets tests compare the two paths
}

func (t *table) follow(channels []int) {
	t.selected, t.tick = append(t.selected, channels...), math.MinInt64
}

func (t *table) parse(out *timeline) error {
	if t.in == nil {
		t.rewind()
	}
	for first := true; ; first = false {
		t.takeLookalikes(out)
		line, size, err := t.in.bufferedLine(0)
		switch {
		case errors.Is(err, errStarved):
			if first && len(out.changes) == 0 {
				t.in.fill()
			}
			return nil
		case errors.Is(err, io.EOF) && !t.sampled:
			return t.noSample()
		case err != nil:
			return err
		}
		if err := t.takeLine(line, size, out); err != nil {
			return err
		}
		t.in.consume(size, 1)
	}
}

func (t *table) noSample() error {
	for i, channel := range t.selected {
		if t.everKnown>>i&1 == 0 {
			return neverKnown(t.names[channel].Name)
		}
	}
	return neverTogether()
}

// split returns a row's cells, which last until the next call.
func (t *table) split(line []byte) [][]byte {
	t.cells = trimEmpty(splitRow(t.cells[:0], line, t.separator), t.width)
	for t.ragged && len(t.cells) < t.width {
		t.cells = append(t.cells, nil)
	}
	cells, at := t.cells, t.timeColumn
	// Some programs write a decimal comma with no quotes around it.
	if len(cells) == t.width+1 && t.separator == ',' && at != noColumn && t.axis.kind == stamps && len(cells[at]) > 0 {
		start := offsetIn(line, cells[at])
		_, whole := cutSign(cells[at])
		if fraction := cells[at+1]; isDigits(whole) && countDigits(fraction) > 0 && offsetIn(line, fraction) == start+len(cells[at])+1 {
			cells[at] = line[start : offsetIn(line, fraction)+len(fraction)]
			return append(cells[:at+1], cells[at+2:]...)
		}
	}
	return cells
}

// offsetIn returns where a part that is not empty starts in the line it was cut from.
func offsetIn(line, part []byte) int { return cap(line) - cap(part) }

// takeLine is the general path. size includes the line's ending.
func (t *table) takeLine(line []byte, size int, out *timeline) error {
	if isBlank(line) {
		return nil
	}
	if isComment(line) {
		if rate := commentRate(line); rate != 0 && t.stated != 0 && rate != t.stated {
			return fault(t.in.line, fmt.Sprintf("the sample rate changes from %v to %v", t.stated, rate), "keep each capture in a file of its own")
		}
		if bytes.HasPrefix(line, []byte("FRAME-END")) { // the next frame is a new acquisition
			out.finish()
			t.shape.usable = false
		}
		return nil
	}
	cells := t.split(line)
	if len(cells) != t.width {
		if size == len(line) && len(cells) < t.width {
			return cutShort(t.in.line, line)
		}
		return fault(t.in.line, fmt.Sprintf("row %s has %d columns, not %d", quote(line), len(cells), t.width), fixRow)
	}
	if t.exhausted(cells) {
		return nil
	}
	levels, known, err := t.levelsOf(cells)
	if err == nil {
		err = t.advance(cells, out, known && out.known && levels != out.levels)
	}
	if err != nil {
		if size == len(line) && len(cells[len(cells)-1]) == 0 {
			return cutShort(t.in.line, line)
		}
		return err
	}
	out.levels, out.known = levels, known
	t.sampled = t.sampled || known
	if t.axis.kind == rowCount {
		out.settle()
	}
	if t.voltages != nil {
		t.measureSlopes(out)
	}
	plain := t.reopen == nil && t.radix == 0 && !t.keepsOrder && t.axis.interval == 0 && !t.generalOnly
	t.shape.usable = plain && known && size > len(line) && t.learn(line[:size], cells)
	return nil
}

const fixRow = "correct the row, or " + exportAgain

func (t *table) levelsOf(cells [][]byte) (levels logic.Levels, known bool, err error) {
	if known = true; t.radix != 0 {
		levels, err = t.packedLevels(cells)
		return levels, known, err
	}
	for i, channel := range t.selected {
		switch cell := cells[t.columns[channel]]; t.levelOf(channel, cell) {
		case low:
		case high:
			levels |= 1 << i
		case unknown:
			known = false
			continue
		default:
			return 0, false, t.badCell(channel, cell)
		}
		t.everKnown |= 1 << i
	}
	return levels, known, nil
}

func (t *table) levelOf(channel int, cell []byte) level {
	if t.names[channel].Analog {
		return t.voltages[channel].read(cell)
	}
	return cellLevel(cell)
}

// advance moves the timeline to a row's time.
func (t *table) advance(cells [][]byte, out *timeline, isEdge bool) error {
	var tick int64
	if t.timeColumn != noColumn {
		var err error
		if tick, err = t.axis.tick(cells[t.timeColumn]); err != nil {
			return t.badTime(cells, err)
		}
	}
	if t.axis.kind == rowCount {
		if t.rows > t.axis.clock.lastIndex {
			return fault(t.in.line, "the row is "+beyondSpan, exportShorter)
		}
		out.now = t.axis.clock.at(t.rows)
		t.rows++
		return nil
	}
	if tick < t.tick {
		return fault(t.in.line, "time runs backwards, to "+quote(cells[t.timeColumn]), "sort the rows by time, or "+exportAgain)
	}
	at, err := t.axis.time(tick)
	if err != nil {
		return t.badTime(cells, err)
	}
	if t.grid != nil {
		var fits bool
		if at, fits = t.grid.place(at); !fits {
			return fault(t.in.line, "the rows stop being evenly spaced at "+quote(cells[t.timeColumn]), "keep each acquisition in a file of its own")
		}
	}
	first := t.tick == math.MinInt64
	if t.tick = tick; first || at > out.now {
		out.moveTo(at)
		t.revised = false
	} else if isEdge {
		return t.untie(cells, out)
	}
	return nil
}

func (t *table) badTime(cells [][]byte, reason error) error {
	remedy := fixRow
	if errors.Is(reason, errTooLate) {
		remedy = "check the unit in the header, or count the times from the start of the capture"
	}
	return fault(t.in.line, fmt.Sprintf("%s (column %d) %v", quote(cells[t.timeColumn]), t.timeColumn+1, reason), remedy)
}
