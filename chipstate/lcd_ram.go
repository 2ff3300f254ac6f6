package chipstate

import (
	"fmt"

	"github.com/ledscope/ledscope/logic"
)

// pointerSteps is how far a data byte moves the pointer, by backplanes.
var pointerSteps = [5]int{0, 8, 4, 3, 2}

// lcdFill tallies one frame's display data.
type lcdFill struct {
	firstChip, firstWord int
	lastChip, lastWord   int
	stored, refused      int
	refusedBy            int  // the subaddress of the first refused byte
	crossed              bool // the data went on from one chip to the next
	overflowed           bool // and was refused there
	paddingRefused       bool
}

// fill stores the display data that starts at f.Write[from].
func (m *lcdModel) fill(g *lcdGroup, f *logic.Frame, from int) {
	var tally lcdFill
	if unplaced := m.cannotPlace(g, len(f.Write)-from); unplaced != "" {
		for i := from; i < len(f.Write); i++ {
			if !acked(f, i+1) {
				tally.refused++
			}
		}
		tally.refusedBy = g.subaddress
		m.out.command("write", func() string { return count(len(f.Write)-from, "byte") + unplaced })
	} else {
		tally = m.place(g, f, from)
		m.out.command("write", func() string { return tally.describe() + pick(g.assumed.subaddress, " (subaddress assumed)", "") })
	}
	if tally.overflowed {
		m.out.finding(ramOverflow, func() string {
			return fmt.Sprintf("the data ran past S%d into subaddress %d, where no chip took it; the chip does not wrap, so the excess is lost", m.chip.Segments-1, tally.refusedBy)
		})
	}
	switch {
	case tally.refused > 0:
		m.out.finding(dataNack, func() string {
			return fmt.Sprintf("%s of display data got no acknowledge, as when no chip has subaddress %d; data is lost until a device select names one that does", count(tally.refused, "byte"), tally.refusedBy)
		})
	case tally.paddingRefused:
		m.out.finding(paddingNack, fixed("the last byte reaches past the last output and no next chip acknowledged it; the chip kept its part, and the bits lost are all 0"))
	}
}

// cannotPlace says why data has no known place, if so, and forgets what it may overwrite.
func (m *lcdModel) cannotPlace(g *lcdGroup, bytes int) string {
	if g.pointer >= m.chip.Segments {
		return " dropped"
	}
	if g.backplanes != 0 && g.pointer != unknownAddress && !g.movedOn {
		return ""
	}
	for i := range g.chips {
		g.chips[i].ram = memory{}
	}
	// The data may have run on into the next chip, and surely has if it does at the smallest step.
	wasLost := g.movedOn
	g.movedOn = wasLost || max(g.pointer, 0)+pointerSteps[4]*bytes >= m.chip.Segments
	g.pointer, g.assumed.subaddress = unknownAddress, true
	if wasLost && g.backplanes != 0 {
		return " not placed: the subaddress is unknown"
	}
	if g.backplanes == 0 {
		return " not placed: the capture has no mode set before them (--power-on takes the default, 1:4)"
	}
	return " not placed: the pointer is unknown"
}

func (m *lcdModel) place(g *lcdGroup, f *logic.Frame, from int) lcdFill {
	var tally lcdFill
	// A chip that only a straddling byte vouches for must also take the next one.
	var unconfirmed *lcdChip
	for i := from; i < len(f.Write); i++ {
		own, taken := g.subaddress, acked(f, i+1)
		next := (own + 1) % subaddresses
		straddles := g.pointer+pointerSteps[g.backplanes] > m.chip.Segments
		// The next chip answers for a straddling byte, so a NACK says nothing against this one.
		// Only subaddress 0 is taken to be fitted without having answered.
		keepOwn := taken || straddles && (g.chips[own].present || own == 0 && tally.refused == 0)
		spilled := m.spread(g, f.Write[i], keepOwn, taken, &tally)

		if unconfirmed != nil && !taken {
			*unconfirmed = lcdChip{name: unconfirmed.name}
			tally.lastChip, tally.lastWord = (own+subaddresses-1)%subaddresses, m.chip.Segments-1
		}
		unconfirmed = nil
		g.chips[own].present = g.chips[own].present || keepOwn
		switch {
		case taken && straddles && !g.chips[next].present:
			unconfirmed = &g.chips[next]
			unconfirmed.present = true
		case taken:
		case straddles && keepOwn && !spilled:
			tally.paddingRefused = true
		default:
			if tally.refused++; tally.refused == 1 {
				tally.refusedBy = own
				if straddles && keepOwn {
					tally.refusedBy = next
				}
				tally.overflowed = tally.crossed || straddles && keepOwn
			}
		}
		if g.pointer += pointerSteps[g.backplanes]; g.pointer >= m.chip.Segments {
			g.pointer, g.subaddress, tally.crossed = g.pointer-m.chip.Segments, next, true
		}
	}
	return tally
}

// spread stores one byte: its j-th bit on the wire goes to word pointer + j/m,
// bit j mod m, with m backplanes. It reports whether a set bit lies past the
// chip's last word.
func (m *lcdModel) spread(g *lcdGroup, value byte, keepOwn, keepNext bool, tally *lcdFill) (spilled bool) {
	shift := g.bankShift(inputBankBit)
	for j := range 8 {
		chip, word, keep := g.subaddress, g.pointer+j/g.backplanes, keepOwn
		bit, position := value>>(7-j)&1, j%g.backplanes+shift
		if word >= m.chip.Segments {
			chip, word, keep = (chip+1)%subaddresses, word-m.chip.Segments, keepNext
			spilled = spilled || bit != 0
		}
		if !keep {
			continue
		}
		g.chips[chip].ram.store(word, bit<<position, 1<<position)
		m.out.Stored |= 1 << word
		if tally.stored++; tally.stored == 1 {
			tally.firstChip, tally.firstWord = chip, word
		}
		tally.lastChip, tally.lastWord = chip, word
	}
	return spilled
}

func (t *lcdFill) describe() string {
	switch {
	case t.stored == 0:
		return "nothing stored"
	case t.firstChip == t.lastChip && t.firstWord <= t.lastWord:
		return fmt.Sprintf("chip %d, S%d-S%d", t.firstChip, t.firstWord, t.lastWord)
	}
	return fmt.Sprintf("chip %d S%d to chip %d S%d", t.firstChip, t.firstWord, t.lastChip, t.lastWord)
}

// checkCleared reports RAM that is shown before it was ever written. It runs
// at the end of a frame, since one frame may both enable and fill.
func (m *lcdModel) checkCleared(g *lcdGroup) {
	if !g.watchClear || g.on() != Yes {
		return
	}
	g.watchClear = false
	unwritten, fitted := 0, false
	for i := range g.chips {
		if chip := &g.chips[i]; chip.present {
			fitted = true
			for _, written := range chip.ram.written[:m.chip.Segments] {
				if written == 0 {
					unwritten++
				}
			}
		}
	}
	if !fitted {
		unwritten = m.chip.Segments
	}
	if unwritten > 0 {
		m.out.finding(ramNotCleared, func() string {
			return fmt.Sprintf("the display was enabled with %s never written; the chip shows what it held at power-on", count(unwritten, "RAM word"))
		})
	}
}
