package chipstate

import (
	"fmt"
	"slices"
	"strings"

	"github.com/ledscope/ledscope/internal/tomlfile"
	"github.com/ledscope/ledscope/logic"
)

const maxKeyBytes = 8

// keyMatrix names the bits of a chip's key bytes.
type keyMatrix struct {
	names      []string // eight per byte; empty where there is no key
	wired      Keys
	alwaysZero Keys
	codes      []int // if not empty, the chip sends one byte: the code of one key, or noKey
}

const noKey = 0xFF

// keyGrid names the bits of a matrix that has so many bits to a row.
func keyGrid(rows, perRow int, name func(row, column int) string) *keyMatrix {
	k := &keyMatrix{}
	for bit := range rows * perRow {
		if k.names = append(k.names, name(bit/perRow, bit%perRow)); k.names[bit] != "" {
			k.wired |= 1 << bit
		}
	}
	return k
}

// parse reads a row of eight names per byte, in which "-" is an unused bit and
// "0" one that always reads 0.
func (k *keyMatrix) parse(rows []string, codes []int, key string, file *tomlfile.File) error {
	*k = keyMatrix{codes: codes}
	if len(rows) > maxKeyBytes {
		return file.Errorf(key, "%d key bytes are listed; the limit is %d", len(rows), maxKeyBytes)
	}
	for i, row := range rows {
		names := strings.Fields(row)
		if len(names) != 8 {
			return file.Errorf(fmt.Sprintf("%s.%d", key, i), `this key byte has %d names; give eight, b0 first, with "-" for an unused bit`, len(names))
		}
		for _, name := range names {
			bit := Keys(1) << len(k.names)
			switch name {
			case "0":
				k.alwaysZero |= bit
				name = ""
			case "-":
				name = ""
			default:
				k.wired |= bit
			}
			k.names = append(k.names, name)
		}
	}
	return nil
}

func (k *keyMatrix) bytes() int {
	if len(k.codes) > 0 {
		return 1
	}
	return len(k.names) / 8
}

// unpack returns the bits that are set in key bytes, and the bits that they cover.
func (k *keyMatrix) unpack(data []byte) (set, covered Keys) {
	if i := slices.Index(k.codes, int(data[0])); i >= 0 {
		return 1 << i, k.wired
	} else if len(k.codes) > 0 {
		return 0, k.wired
	}
	for i, b := range data[:min(len(data), k.bytes())] {
		set |= Keys(b) << (8 * i)
		covered |= 0xFF << (8 * i)
	}
	return set, covered
}

// doubt says why a frame's answer cannot be taken for the keys, if so.
func (k *keyMatrix) doubt(f *logic.Frame) string {
	set, _ := k.unpack(f.Read)
	switch {
	case f.ReadUnseen:
		return "keys unknown: DOUT is not probed"
	case len(k.codes) > 0:
		return pick(set == 0 && f.Read[0] != noKey, "keys unknown: the answer is no key code", "")
	case !slices.ContainsFunc(f.Read, func(b byte) bool { return b != 0xFF }):
		// An open-drain line that nothing pulls down reads as every key pressed.
		if !f.ReadLineKnown || set&k.alwaysZero != 0 {
			return "keys unknown: the line stayed high, as if DOUT is not probed or the chip did not answer"
		}
	}
	return ""
}

func (k *keyMatrix) describe(pressed Keys) string {
	var names []string
	for bit, name := range k.names {
		if pressed&(1<<bit) != 0 {
			names = append(names, name)
		}
	}
	if len(names) == 0 {
		return "no key pressed"
	}
	return strings.Join(names, ", ") + " pressed"
}

func (k *keyMatrix) describeRead(pressed Keys, bytesRead int) string {
	if bytesRead < k.bytes() {
		return fmt.Sprintf("%s; only %d of %d key bytes read", k.describe(pressed), bytesRead, k.bytes())
	}
	return k.describe(pressed)
}
