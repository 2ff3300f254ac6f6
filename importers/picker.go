package importers

import (
	"slices"

	"github.com/ledscope/ledscope/logic"
)

// picker collects the selected channels' bits from a record, several at a time.
type picker struct {
	bytes  []bytePick // for binary samples
	digits []digitPick
}

// bytePick looks up the channels in one byte.
type bytePick struct {
	offset int
	levels *[256]logic.Levels
}

// digitPick gathers the low bits of up to eight bytes of a word. Multiplying
// moves each to its place in the top byte; all other products fall on different
// bits, so nothing carries.
type digitPick struct {
	offset           int
	mask, multiplier uint64
	first            uint8 // the channel of the top byte's lowest bit
}

func (d *digitPick) from(word uint64) logic.Levels {
	return logic.Levels(word & d.mask * d.multiplier >> 56)
}

// addBit makes a bit of a binary sample the given selected channel.
func (p *picker) addBit(bit, channel int) {
	i := slices.IndexFunc(p.bytes, func(b bytePick) bool { return b.offset == bit/8 })
	if i < 0 {
		i, p.bytes = len(p.bytes), append(p.bytes, bytePick{offset: bit / 8, levels: new([256]logic.Levels)})
	}
	for value := range p.bytes[i].levels {
		p.bytes[i].levels[value] |= logic.Levels(value>>(bit%8)&1) << channel
	}
}

// setDigits makes the 0 or 1 at offsets[i] the i-th selected channel.
func (p *picker) setDigits(offsets []int) {
	p.digits = p.digits[:0]
	for first := 0; first < len(offsets); first += 8 {
		group := offsets[first:min(first+8, len(offsets))]
		for start, last := slices.Min(group), slices.Max(group); start <= last; start += wordSize {
			pick := digitPick{offset: start, first: uint8(first)}
			for i, offset := range group {
				if shift := 8 * (offset - start); shift >= 0 && shift < 64 {
					pick.mask |= 1 << shift
					pick.multiplier |= 1 << (56 + i - shift)
				}
			}
			if pick.mask != 0 {
				p.digits = append(p.digits, pick)
			}
		}
	}
}

func (p *picker) levels(data []byte, at int) (levels logic.Levels) {
	for i := range p.digits {
		d := &p.digits[i]
		levels |= d.from(load(data, at+d.offset)) << (d.first & 31)
	}
	for _, b := range p.bytes {
		levels |= b.levels[data[at+b.offset]]
	}
	return levels
}
