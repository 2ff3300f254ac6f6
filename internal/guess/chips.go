package guess

import (
	"cmp"
	"math/bits"
	"slices"
	"strings"

	"github.com/ledscope/ledscope/chipstate"
	"github.com/ledscope/ledscope/decode/fourwire"
	"github.com/ledscope/ledscope/decode/i2c"
	"github.com/ledscope/ledscope/logic"
)

// Fit is how well a capture's traffic suits a chip.
type Fit struct {
	Chip *chipstate.Chip
	// Frames counts the whole frames meant for the chip, and Odd those that it would not understand.
	Frames, Odd int
	// Cost orders the chips: equal costs fit equally.
	Cost int
}

// favourites break ties: the core chips, then the commonest of their relatives.
var favourites = []string{"bct72323", "bct72328", "mc2302", "bl55077", "tm1628", "tm1638", "pt6961", "pcf8576"}

// The costs of what a chip would make of the traffic.
const (
	errorCost   = 64
	warningCost = 8
	hintCost    = 1
)

// Chips returns the built-in chips that some changes suit, best first.
func Chips(changes []logic.Change, bus logic.Bus, output fourwire.Output) []Fit {
	framesOf := map[i2c.Dialect][]logic.Frame{}
	var fits []Fit
	for _, name := range chipstate.Names() {
		chip, err := chipstate.Lookup(name)
		if err != nil || chip.Bus != bus || chip.Layout().Words == 0 {
			continue
		}
		frames, decoded := framesOf[chip.Dialect]
		if !decoded {
			frames = framesIn(changes, bus, output, chip.Dialect)
			framesOf[chip.Dialect] = frames
		}
		// A driver with bugs gets a few frames wrong; another chip's gets most of them wrong.
		if fit := try(chip, frames); 3*fit.Odd < fit.Frames {
			fits = append(fits, fit)
		}
	}
	// As unsigned, the -1 of a chip that is no favourite sorts last.
	rank := func(f Fit) uint { return uint(slices.Index(favourites, strings.ToLower(f.Chip.Name))) }
	slices.SortStableFunc(fits, func(a, b Fit) int {
		return cmp.Or(cmp.Compare(b.Frames, a.Frames), cmp.Compare(a.Cost, b.Cost), cmp.Compare(rank(a), rank(b)))
	})
	return fits
}

// Frames counts the frames with a whole byte in some changes.
func Frames(changes []logic.Change, bus logic.Bus) int {
	return len(framesIn(changes, bus, fourwire.Unprobed, i2c.Dialect{NoAck: true, NoAddress: true}))
}

// framesIn leaves out the frames that say nothing of the chip: those cut off, and those without a byte.
func framesIn(changes []logic.Change, bus logic.Bus, output fourwire.Output, dialect i2c.Dialect) []logic.Frame {
	var frames []logic.Frame
	keep := func(f *logic.Frame) error {
		if !f.Partial && (f.HasAddress || len(f.Write) > 0) {
			frames = append(frames, f.Clone())
		}
		return nil
	}
	// A frame that is too long ends the sample; the run will report it.
	if bus == logic.I2C {
		_ = i2c.New(dialect, &logic.Meter{}, keep).Feed(changes)
	} else {
		_ = fourwire.New(output, &logic.Meter{}, keep).Feed(changes)
	}
	return frames
}

// isAlien reports whether a finding is what another chip's traffic draws, and not just a driver's bug.
func isAlien(finding chipstate.Finding, f *logic.Frame, meaning *chipstate.Meaning) bool {
	switch finding.Rule {
	case "unexpected_data":
		return meaning.Stored == 0
	case "ram_overflow", "data_nack":
		return !f.HasAddress // a chip that answers to its address has said who it is
	case "test_mode":
		return true
	}
	return finding.Severity == chipstate.Error
}

func try(chip *chipstate.Chip, frames []logic.Frame) Fit {
	fit, layout := Fit{Chip: chip}, chip.Layout()
	machine := chipstate.NewMachine(chip, chipstate.MachineOptions{FindingsOnly: true})
	var stored uint64
	for i := range frames {
		f := &frames[i]
		meaning := machine.Apply(f)
		if !meaning.Addressed {
			continue
		}
		fit.Frames++
		stored |= meaning.Stored
		odd := false
		for _, finding := range meaning.Findings {
			if fit.Cost += warningCost; finding.Severity == chipstate.Error {
				fit.Cost += errorCost
			}
			odd = odd || isAlien(finding, f, meaning)
		}
		if odd {
			fit.Odd++
		}
		if meaning.KeyRead && chip.Bus == logic.FourWire {
			fit.Cost += keyCost(f, meaning, layout)
		}
	}
	// A driver that fills some RAM from the start usually fills it all.
	if n := bits.OnesCount64(stored); n >= 12 && n < layout.Words && chip.Bus == logic.FourWire {
		fit.Cost += hintCost
	}
	return fit
}

// keyCost charges for a read that is too short, and for set bits that are no key of the chip.
func keyCost(f *logic.Frame, meaning *chipstate.Meaning, layout chipstate.Layout) (cost int) {
	if len(f.Read) < layout.KeyBytes {
		cost += hintCost
	}
	set := 0
	for _, b := range f.Read {
		set += bits.OnesCount8(b)
	}
	if meaning.KeysKnown && set != bits.OnesCount64(uint64(meaning.Keys)) {
		cost += warningCost
	}
	return cost
}
