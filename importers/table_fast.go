package importers

import (
	"bytes"
	"math"

	"github.com/ledscope/ledscope/logic"
)

// shape is a row that the general path accepted, with holes where the next rows
// may differ and still need no parsing: the low bit of each 0 or 1, and the last
// digits of the time.
//
//	row    12.000016460,0,1\n
//	holes  ....dddddddd.b.b..
type shape struct {
	usable bool
	records
	offsets []int  // of the selected channels
	mask    []byte // scratch

	// tick = base + weight x the digits in the holes, after dropping three if subPico.
	lowDigits, highDigits digitRun
	base, weight          int64
	subPico               bool
}

// digitRun is up to a word of digits in a row.
type digitRun struct {
	offset, count int
}

// from reads the digits at the start of a word, all at once.
func (r digitRun) from(word uint64) (value int64, ok bool) {
	const ones = 0x0101010101010101
	w := (word ^ '0'*ones) << (uint(wordSize-r.count) * 8 & 63)
	ok = (w+(0x80-10)*ones|w)&(0x80*ones) == 0
	w = (w * (10<<8 + 1) >> 8) & 0x00FF00FF00FF00FF
	w = (w * (100<<16 + 1) >> 16) & 0x0000FFFF0000FFFF
	return int64(w * (10000<<32 + 1) >> 32), ok
}

// learn makes the shape of a row, given with its ending, if it has one.
func (t *table) learn(row []byte, cells [][]byte) bool {
	s := &t.shape
	s.offsets = s.offsets[:0]
	for _, channel := range t.selected {
		cell := cells[t.columns[channel]]
		if len(cell) != 1 {
			return false
		}
		s.offsets = append(s.offsets, offsetIn(row, cell))
	}
	s.mask = s.mask[:0]
	for range row {
		s.mask = append(s.mask, 0xFF)
	}
	if t.axis.kind != rowCount && !t.learnTime(row, cells[t.timeColumn]) {
		return false
	}
	for column, cell := range cells {
		if column != t.timeColumn && len(cell) == 1 && cell[0]&^1 == '0' {
			s.mask[offsetIn(row, cell)] = 0xFE
		}
	}
	s.pattern, s.fixed = words(s.pattern, row), words(s.fixed, s.mask)
	s.setDigits(s.offsets)
	for _, offset := range s.offsets {
		s.mask[offset] = 0xFF
	}
	s.watch(s.mask)
	return true
}

// learnTime finds the holes in a time that is a plain decimal or a date.
func (t *table) learnTime(row, cell []byte) bool {
	s := &t.shape
	var digits []byte
	exponent, sign := t.axis.exponent, int64(1) // of the last digit
	if t.axis.kind == calendar {
		const nanosecondDigits = 9
		_, digits, _ = bytes.Cut(cell, []byte("."))
		digits = digits[:countDigits(digits)]
		if exponent = secondExponent - len(digits); len(digits) > nanosecondDigits {
			return false
		}
	} else {
		d, unit, _ := parseDecimal(cell)
		if len(unit) > 0 || bytes.ContainsAny(cell, "eE ") {
			return false
		}
		if digits = d.whole; len(d.fraction) > 0 {
			digits, exponent = d.fraction, exponent-len(d.fraction)
		}
		if d.negative {
			sign = -1
		}
	}
	// A second word is worth reading only if it holds more than one digit.
	count := min(len(digits), 2*wordSize)
	if count == wordSize+1 {
		count = wordSize
	}
	if s.subPico = exponent == -3 && count > 3 && t.axis.kind == stamps; s.subPico {
		exponent = 0
	}
	if count == 0 || exponent < 0 || count+exponent >= len(powersOfTen) || max(t.tick, -t.tick) > math.MaxInt64/2 {
		return false
	}
	end := offsetIn(row, digits) + len(digits)
	lowCount := min(count, wordSize)
	s.lowDigits, s.highDigits = digitRun{end - lowCount, lowCount}, digitRun{end - count, count - lowCount}
	clear(s.mask[end-count : end])
	s.base, s.weight = 0, sign*powersOfTen[exponent]
	holes, _ := s.tick(row, 0)
	s.base = t.tick - holes
	return true
}

// tick reads the time of a row that fits the shape.
func (s *shape) tick(data []byte, row int) (int64, bool) {
	value, ok := s.lowDigits.from(load(data, row+s.lowDigits.offset))
	if s.highDigits.count > 0 {
		upper, upperOK := s.highDigits.from(load(data, row+s.highDigits.offset))
		value, ok = value+upper*1e8, ok && upperOK
	}
	if s.subPico {
		value = (value + 500) / 1000
	}
	return s.base + value*s.weight, ok
}

// takeLookalikes is the fast path. It reports no fault, but stops ahead of any
// row that it is unsure of.
func (t *table) takeLookalikes(out *timeline) {
	if !t.shape.usable {
		return
	}
	s := &t.shape
	take := func(rows int) {
		t.rows += int64(rows)
		t.in.consume(rows*s.width, int64(rows))
	}
	switch {
	case t.axis.kind == rowCount:
		take(s.scanWords(t.in.data(), t.rows, &t.axis.clock, out))
		take(s.scan(t.in.data(), t.rows, &t.axis.clock, out))
	case !out.inStretch:
	case t.axis.kind == stamps:
		take(s.scanStamps(t.in.data(), out))
		t.tick = int64(out.now)
		fallthrough
	default:
		take(t.scanTimed(t.in.data(), out))
	}
}

// scanTimed is the general path's moveTo and settle, for rows inside a stretch.
func (t *table) scanTimed(data []byte, out *timeline) (rows int) {
	s := &t.shape
	for row := 0; row+s.width <= len(data) && s.fits(data, row); row += s.width {
		tick, ok := s.tick(data, row)
		if !ok || tick <= t.tick {
			break
		}
		at, err := t.axis.time(tick)
		if err != nil {
			break
		}
		if out.levels != out.reported {
			out.report(logic.Edge)
		}
		t.tick, out.now, out.levels = tick, at, s.levels(data, row)
		rows++
	}
	return rows
}
