package importers

import "bytes"

const (
	blockLiterals = 32 << 10
	blockSpan     = 2 << 20
	pieceSize     = 2 << 10
)

// block is samples with their idle stretches left out, because to pass those
// from one core's cache to another's costs more than to inflate them.
type block struct {
	literal []byte
	runs    []run
	size    int // with the runs

	// How far expand has come.
	at, run, repeated int
}

// run repeats the sample that ends at an offset in literal, for so many bytes.
type run struct{ after, length int }

func (b *block) add(data []byte, unitSize int) {
	b.size += len(data)
	b.literal = append(b.literal, data[:min(unitSize, len(data))]...)
	for at := unitSize; at < len(data); at += pieceSize {
		piece := data[at:min(at+pieceSize, len(data))]
		switch last := len(b.runs) - 1; {
		case !bytes.Equal(piece, data[at-unitSize:][:len(piece)]):
			b.literal = append(b.literal, piece...)
		case last >= 0 && b.runs[last].after == len(b.literal):
			b.runs[last].length += len(piece)
		default:
			b.runs = append(b.runs, run{len(b.literal), len(piece)})
		}
	}
}

// expand fills p with the next bytes, and reports whether any are left.
func (b *block) expand(p []byte, unitSize int) (n int, more bool) {
	for n < len(p) && b.size > n {
		next := run{after: len(b.literal)}
		if b.run < len(b.runs) {
			next = b.runs[b.run]
		}
		if b.at < next.after {
			copied := copy(p[n:], b.literal[b.at:next.after])
			b.at, n = b.at+copied, n+copied
			continue
		}
		room := p[n:min(len(p), n+next.length-b.repeated)]
		sample, phase := b.literal[b.at-unitSize:b.at], b.repeated%unitSize
		filled := copy(room, sample[phase:])
		for filled += copy(room[filled:], sample[:phase]); filled < len(room); filled *= 2 {
			copy(room[filled:], room[:filled])
		}
		if n, b.repeated = n+len(room), b.repeated+len(room); b.repeated == next.length {
			b.run, b.repeated = b.run+1, 0
		}
	}
	b.size -= n
	return n, b.size > 0
}
