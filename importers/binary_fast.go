package importers

import (
	"math/bits"

	"github.com/ledscope/ledscope/logic"
)

// scanPacked is records.scan for the usual session: samples of one or two bytes,
// with the selected channels in one of them. It finds all of a word's changes
// from one comparison, and takes whole words only, inside a stretch.
func (r *records) scanPacked(data []byte, first int64, c *clock, t *timeline) (count int) {
	const idleWords = 32 // before it pays to look for a long stretch
	if r.width > 2 || len(r.bytes) != 1 || !t.inStretch || first+int64(len(data)) > c.lastIndex || len(data) < r.width+wordSize {
		return 0
	}
	width, shift := r.width, uint(r.width-1)
	table, offset, watched := r.bytes[0].levels, r.bytes[0].offset, r.watched[0]
	changes := t.changes
	if levels := table[data[offset]]; levels != t.reported {
		changes = append(changes, logic.Change{At: c.at(first), Levels: levels})
	}
	at := width
	for quiet := 0; at+wordSize <= len(data); at += wordSize {
		diff := (load(data, at) ^ load(data, at-width)) & watched
		if quiet++; diff != 0 {
			quiet = 0
		} else if quiet > idleWords {
			at += r.repeats(data, at+wordSize) * width
			quiet = 0
		}
		for diff != 0 {
			changed := bits.TrailingZeros64(diff) / 8
			diff &^= 0xFF << (8 * changed & 63)
			changes = append(changes, logic.Change{At: c.at(first + int64((at+changed)>>(shift&1))), Levels: table[data[at+changed]]})
		}
	}
	count = at / width
	t.changes, t.now, t.levels = changes, c.at(first+int64(count)-1), table[data[at-width+offset]]
	t.reported = t.levels
	return count
}
