package chipstate

import (
	"fmt"
	"slices"

	"github.com/ledscope/ledscope/logic"
)

// Command is one instruction in a frame, or a run of display data.
type Command struct {
	Kind string // a stable id such as "display-control" or "read-keys"
	Text string
}

// Meaning is what a chip made of a frame.
type Meaning struct {
	// Addressed is false for a partial frame and for another device's.
	Addressed bool
	Commands  []Command
	Findings  []Finding
	// KeyRead is set on a key read, and KeysKnown if its answer could be seen.
	KeyRead, KeysKnown bool
	Keys               Keys // pressed, among those read
	// Stored has bit n set if the frame stored to RAM address n, even the value that was there.
	Stored uint64
	// Changed holds the new state of each chip whose state the frame changed.
	Changed []State
	// Withdrawn names a device that only stood for its cascade, now that a real chip has answered.
	Withdrawn string
}

// model is one family's state machine.
type model interface {
	// reset returns to the state at power-on, or to knowing nothing.
	reset(powerOn bool)
	apply(f *logic.Frame)
	// appendStates appends the state of each chip known to be on the bus.
	appendStates(states []State) []State
	// leftOff returns the text of the finding that is due if the capture ends now.
	leftOff() (text func() string, due bool)
	power() (saving Flag, asleep bool)
}

// steadyModel is part of the model of a chip with no power saving, whose display no other command turns off.
type steadyModel struct{}

func (steadyModel) leftOff() (func() string, bool)    { return nil, false }
func (steadyModel) power() (saving Flag, asleep bool) { return No, false }

// Machine follows the state of a chip, or of a cascade of them, through a capture.
type Machine struct {
	model         model
	out           recorder
	before, after []State
}

// MachineOptions says what a [Machine] may take for granted and what it may leave out.
type MachineOptions struct {
	// PowerOn says that the capture starts at reset. Otherwise the state starts unknown.
	PowerOn bool
	// FindingsOnly saves the work of Meaning.Commands, of Meaning.Changed and
	// of the text of each finding after a rule's first.
	FindingsOnly bool
}

// NewMachine returns a machine in the state in which a capture finds the chip.
func NewMachine(chip *Chip, opts MachineOptions) *Machine {
	m := &Machine{out: recorder{findingsOnly: opts.FindingsOnly}}
	m.model = chip.family.newModel(&m.out)
	m.model.reset(opts.PowerOn)
	m.before = m.model.appendStates(nil)
	return m
}

// Apply interprets the next frame. The result is valid until the next call.
func (m *Machine) Apply(f *logic.Frame) *Meaning {
	meaning := &m.out.Meaning
	*meaning = Meaning{Commands: meaning.Commands[:0], Findings: meaning.Findings[:0], Changed: meaning.Changed[:0]}
	if f.Partial {
		// A whole byte of unknown meaning may have changed anything.
		if len(f.Write) > 0 || f.ExtraBits >= 8 {
			m.Forget()
		}
		return meaning
	}
	m.model.apply(f)
	if m.out.findingsOnly {
		return meaning
	}
	m.after = m.model.appendStates(m.after[:0])
	for i := range m.after {
		if !slices.ContainsFunc(m.before, m.after[i].sameAs) {
			meaning.Changed = append(meaning.Changed, m.after[i])
		}
	}
	for i := range m.before {
		if !slices.ContainsFunc(m.after, func(s State) bool { return s.Device == m.before[i].Device }) {
			meaning.Withdrawn = m.before[i].Device
		}
	}
	m.before, m.after = m.after, m.before
	return meaning
}

// Forget makes the state unknown, as it must be after a gap in the capture.
func (m *Machine) Forget() {
	m.model.reset(false)
	m.before = m.model.appendStates(m.before[:0])
}

// States returns the present state of each chip known to be on the bus.
func (m *Machine) States() []State { return m.model.appendStates(nil) }

// PowerSaving reports whether the limits of power-saving mode apply.
func (m *Machine) PowerSaving() Flag {
	saving, _ := m.model.power()
	return saving
}

// Asleep reports whether a chip's oscillator is known to be halted.
func (m *Machine) Asleep() bool {
	_, asleep := m.model.power()
	return asleep
}

// Pending reports whether [Machine.Closing] would return a finding.
func (m *Machine) Pending() bool {
	_, due := m.model.leftOff()
	return due
}

// Closing returns the findings that only the end of the capture brings out.
func (m *Machine) Closing() []Finding {
	text, due := m.model.leftOff()
	if !due {
		return nil
	}
	return []Finding{{Rule: string(displayLeftOff), Severity: severities[displayLeftOff], Text: text()}}
}

// recorder collects a frame's meaning. Texts are passed as functions, so that
// a check of a million frames does not pay for words that nobody reads.
type recorder struct {
	Meaning
	findingsOnly bool
	worded       []rule
}

func (r *recorder) command(kind string, text func() string) {
	if !r.findingsOnly {
		r.Commands = append(r.Commands, Command{Kind: kind, Text: text()})
	}
}

func (r *recorder) finding(id rule, text func() string) {
	finding := Finding{Rule: string(id), Severity: severities[id]}
	if first := !slices.Contains(r.worded, id); first || !r.findingsOnly {
		finding.Text = text()
		if first {
			r.worded = append(r.worded, id)
		}
	}
	r.Findings = append(r.Findings, finding)
}

func fixed(text string) func() string { return func() string { return text } }

// count gives "1 byte" or "3 bytes".
func count(n int, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", n, noun)
}
