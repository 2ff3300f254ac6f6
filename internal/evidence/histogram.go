package evidence

import (
	"math/bits"

	"github.com/ledscope/ledscope/logic"
)

// Bin counts lengths that differ by less than one part in 64.
type Bin struct {
	Shortest, Longest logic.Time
	Count             int64
}

const (
	binBits   = 6
	perOctave = 1 << binBits
	octaves   = 64 - binBits
)

// histogram has bins of equal relative width, so it needs no range in advance.
// Negative lengths, which a hold time can have, mirror the positive ones.
type histogram struct {
	octaves [2 * octaves]*[perOctave]Bin
	count   int64
}

func (h *histogram) add(length logic.Time) {
	size := uint64(max(length, -length))
	shift := max(bits.Len64(size)-binBits-1, 0)
	index := shift<<binBits + int(size>>shift)
	if length < 0 {
		index = -index
	}
	index += octaves * perOctave
	octave := &h.octaves[index>>binBits]
	if *octave == nil {
		*octave = new([perOctave]Bin)
	}
	bin := &(*octave)[index&(perOctave-1)]
	if bin.Count == 0 {
		bin.Shortest, bin.Longest = length, length
	}
	bin.Shortest, bin.Longest = min(bin.Shortest, length), max(bin.Longest, length)
	bin.Count++
	h.count++
}

func (h *histogram) bins() []Bin {
	var bins []Bin
	for _, octave := range h.octaves {
		for i := 0; octave != nil && i < perOctave; i++ {
			if octave[i].Count > 0 {
				bins = append(bins, octave[i])
			}
		}
	}
	return bins
}
