package importers

import (
	"encoding/binary"
	"slices"

	"github.com/ledscope/ledscope/logic"
)

// The loops here do the work of records.scan and table.scanTimed for the rows
// that the largest files have: a handful of channels, and a time in nanoseconds
// or none. Knowing that a row is short, they need no inner loops or bounds checks,
// and run about twice as fast.

// compactRow is the longest timed row that is read as an array.
const compactRow = 32

type rowArray = [compactRow + wordSize]byte

func wordOf(row *rowArray, offset int) uint64 {
	return binary.LittleEndian.Uint64(row[offset&(compactRow-1):])
}

// scanWords takes samples of one word each, inside a stretch.
func (s *shape) scanWords(data []byte, first int64, c *clock, t *timeline) (rows int) {
	if s.width != wordSize || len(s.digits) != 1 || !t.inStretch || first+int64(len(data)) > c.lastIndex {
		return 0
	}
	pick, watched := s.digits[0], s.watched[0]
	for rows < len(data)/wordSize {
		word := load(data, rows*wordSize)
		if (word^s.pattern[0])&s.fixed[0] != 0 {
			break
		}
		if levels := pick.from(word >> (8 * pick.offset & 63)); levels != t.reported {
			t.now, t.levels = c.at(first+int64(rows)), levels
			t.report(logic.Edge)
		}
		rows++
		rows += leadingCopies(data[rows*wordSize:], word, watched)
	}
	if rows > 0 {
		t.now = c.at(first + int64(rows) - 1)
	}
	return rows
}

// leadingCopies counts the words at the start of data that equal word within mask.
func leadingCopies(data []byte, word, mask uint64) int {
	const block = 4 * wordSize
	at := 0
	for ; at+block <= len(data); at += block {
		b := (*[block]byte)(data[at : at+block])
		if (binary.LittleEndian.Uint64(b[0:])^word)&mask != 0 {
			return at / wordSize
		}
		if (binary.LittleEndian.Uint64(b[8:])^word)&mask != 0 {
			return at/wordSize + 1
		}
		if (binary.LittleEndian.Uint64(b[16:])^word)&mask != 0 {
			return at/wordSize + 2
		}
		if (binary.LittleEndian.Uint64(b[24:])^word)&mask != 0 {
			return at/wordSize + 3
		}
	}
	return at / wordSize
}

// scanStamps takes rows whose real times rise strictly, inside a stretch.
func (s *shape) scanStamps(data []byte, t *timeline) (rows int) {
	if s.width > compactRow || len(s.digits) != 1 || s.highDigits.count > 0 || s.subPico {
		return 0
	}
	var pattern, fixed [compactRow / wordSize]uint64
	copy(pattern[:], s.pattern)
	copy(fixed[:], s.fixed)
	pick, run := s.digits[0], s.lowDigits
	count := len(t.changes)
	changes := slices.Grow(t.changes, len(data)/s.width+1)
	changes = changes[:cap(changes)]
	now, levels, reported := t.now, t.levels, t.reported
	for at := 0; at+len(rowArray{}) <= len(data); at += s.width {
		row := (*rowArray)(data[at : at+len(rowArray{})])
		wrong := (wordOf(row, 0)^pattern[0])&fixed[0] | (wordOf(row, 8)^pattern[1])&fixed[1] |
			(wordOf(row, 16)^pattern[2])&fixed[2] | (wordOf(row, 24)^pattern[3])&fixed[3]
		value, ok := run.from(wordOf(row, run.offset))
		next := logic.Time(s.base + value*s.weight)
		if wrong != 0 || !ok || next <= now {
			break
		}
		// Written either way and kept only if it is news, which spares a branch.
		changes[count] = logic.Change{At: now, Levels: levels}
		if levels != reported {
			count++
		}
		now, reported, levels = next, levels, pick.from(wordOf(row, pick.offset))
		rows++
	}
	t.changes, t.now, t.levels, t.reported = changes[:count], now, levels, reported
	return rows
}
