package importers

import (
	"bytes"
	"encoding/binary"
	"math/bits"

	"github.com/ledscope/ledscope/logic"
)

// load returns the word at an offset. It may reach into data's spare capacity.
func load(data []byte, at int) uint64 {
	return binary.LittleEndian.Uint64(data[at : at+wordSize : at+wordSize])
}

// words packs bytes into words, padding the last with zeros.
func words(into []uint64, data []byte) []uint64 {
	into = into[:0]
	for ; len(data) > 0; data = data[min(len(data), wordSize):] {
		var word [wordSize]byte
		copy(word[:], data)
		into = append(into, binary.LittleEndian.Uint64(word[:]))
	}
	return into
}

// records scans fixed-width records: binary samples, or rows of a table that
// look alike. It keeps no state between calls, so the chunks of a capture can be
// scanned in any order or at once.
type records struct {
	width int
	picker

	// A text record must equal pattern wherever fixed has a bit set.
	pattern, fixed []uint64

	// watched has the bits in which a record must differ from the one before
	// to be looked at. If several records fit in a word, it covers them all.
	watched  []uint64
	perStep  int             // records that watched covers
	recordOf [wordSize]uint8 // which of them a byte belongs to
}

// watch prepares for scanning, given the bits of a record that matter.
func (r *records) watch(mask []byte) {
	r.width, r.perStep = len(mask), max(1, wordSize/len(mask))
	r.watched = words(r.watched, mask)
	r.recordOf = [wordSize]uint8{}
	for i := r.width; i < r.perStep*r.width; i++ {
		r.watched[0] |= uint64(mask[i%r.width]) << (8 * i)
		r.recordOf[i] = uint8(i / r.width)
	}
}

// fits reports whether the record at an offset has the pattern.
func (r *records) fits(data []byte, at int) bool {
	var wrong uint64
	fixed := r.fixed[:len(r.pattern)]
	for i, word := range r.pattern {
		wrong |= (load(data, at+i*wordSize) ^ word) & fixed[i]
	}
	return wrong == 0
}

// repeats counts the records from an offset on that repeat the one before it.
// It may stop early.
func (r *records) repeats(data []byte, at int) (count int) {
	const (
		burst = 64  // steps to take before betting on a long idle stretch
		leap  = 256 // records to compare at once from then on
	)
	width, step := r.width, r.width*r.perStep
	for at+step <= len(data) {
		limit := min(at+burst*step, len(data)-step+1)
		var steps int
		var diff uint64
		if len(r.watched) == 1 {
			steps, diff = sameWords(data, at, limit, step, width, r.watched[0])
		} else {
			steps, diff = sameRecords(data, at, limit, width, r.watched)
		}
		if at, count = at+steps*step, count+steps*r.perStep; diff != 0 {
			return count + int(r.recordOf[bits.TrailingZeros64(diff)>>3&7])
		}
		for size := leap * width; at+size <= len(data) && bytes.Equal(data[at:at+size], data[at-width:at-width+size]); at += size {
			count += leap
		}
	}
	return count
}

// sameWords steps until a word differs from the one a record earlier, and
// returns the difference. On its own, the loop fits in registers.
//
//go:noinline
func sameWords(data []byte, at, limit, step, width int, mask uint64) (steps int, diff uint64) {
	for ; at < limit; at += step {
		if diff = (load(data, at) ^ load(data, at-width)) & mask; diff != 0 {
			break
		}
		steps++
	}
	return steps, diff
}

// sameRecords is sameWords for records of more than a word.
func sameRecords(data []byte, at, limit, width int, masks []uint64) (steps int, diff uint64) {
	for ; at < limit; at += width {
		for i, mask := range masks {
			diff |= (load(data, at+i*wordSize) ^ load(data, at+i*wordSize-width)) & mask
		}
		if diff != 0 {
			break
		}
		steps++
	}
	return steps, diff
}

// scan adds the records at the start of data to the timeline, as the samples
// from first on, and returns how many it took. It stops at one that lacks the
// pattern or is past the end of the clock.
func (r *records) scan(data []byte, first int64, c *clock, t *timeline) int {
	if room := c.lastIndex - first + 1; room < int64(len(data)) {
		data = data[:min(len(data), int(room)*r.width)]
	}
	count := 0
	for at := 0; at+r.width <= len(data) && r.fits(data, at); at = count * r.width {
		if t.levels = r.levels(data, at); !t.inStretch {
			t.now, t.known = c.at(first+int64(count)), true
			t.settle()
		} else if t.levels != t.reported {
			t.now = c.at(first + int64(count))
			t.report(logic.Edge)
		}
		count += 1 + r.repeats(data, at+r.width)
	}
	if count > 0 {
		t.now = c.at(first + int64(count) - 1)
	}
	return count
}
