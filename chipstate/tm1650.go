package chipstate

import (
	"fmt"

	"github.com/ledscope/ledscope/logic"
)

// tm1650Family is a chip whose every transfer is a command and one byte. The
// command stands where I2C has its address.
type tm1650Family struct{}

// The commands, as 7-bit addresses. Each of the two has four, in the low bits.
const (
	tm1650System = 0x24 // written; all four are read for the keys
	tm1650Digit  = 0x34
	tm1650Which  = 0x03
	tm1650Digits = 4
)

// Fields of the system byte, and of the key byte.
const (
	tm1650On       = 0b0000_0001
	tm1650Standby  = 0b0000_0100
	tm1650Seven    = 0b0000_1000
	tm1650Level    = 0b0111_0000
	tm1650Reserved = 0b1000_0010

	tm1650Pressed   = 0b0100_0000
	tm1650Input     = 0b0011_1000
	tm1650FixedMask = 0b1000_0100
	tm1650Fixed     = 0b0000_0100
	tm1650Inputs    = 7 // and the code after the last stands for the first two at once
)

var tm1650Keys = keyGrid(tm1650Digits, 8, func(digit, input int) string {
	return pick(input < tm1650Inputs, fmt.Sprintf("DIG%d/KI%d", digit+1, input+1), "")
})

func (tm1650Family) newModel(out *recorder) model { return &tm1650Model{out: out} }
func (tm1650Family) keyNames() []string           { return tm1650Keys.names }

func (tm1650Family) layout() Layout {
	return Layout{Words: tm1650Digits, WordBits: 8, PerGrid: 1, KeyBytes: 1}
}

func (tm1650Family) rules() []rule {
	return []rule{partialByte, reservedCommand, addressNack, dataNack, unexpectedData, keyScanStopped, keyReadTooLong, missingStop, emptyFrame, ramNotCleared}
}

func (tm1650Family) commands() []CommandForm {
	return []CommandForm{
		{"0 1 0 0 1 0 0 0", "system", "then 0 L L L M S 0 D. L: level 1 to 7, 0 = 8. M: 1 = seven segments. S: 1 = standby. D: 1 = on"},
		{"0 1 1 0 1 N N 0", "write", "N: the digit, less one; then its segments, b0 = A to b7 = DP"},
		{"0 1 0 0 1 x x 1", "read keys", "the chip sends 0 P K K K 1 N N. P: 1 = pressed. K: the KI line and N the DIG line, less one"},
	}
}

type tm1650Model struct {
	out *recorder
	steadyModel
	on         Flag
	system     byte
	known      bool // the level and the segments are
	watchClear bool
	ram        memory
	keys       Keys
}

func (m *tm1650Model) reset(powerOn bool) {
	*m = tm1650Model{out: m.out, known: powerOn, watchClear: powerOn}
}

func (m *tm1650Model) apply(f *logic.Frame) {
	group := f.Address &^ tm1650Which
	m.out.Addressed = f.HasAddress && (group == tm1650System && (f.IsRead || f.Address == group) || group == tm1650Digit && !f.IsRead)
	switch {
	case !m.out.Addressed:
		return
	case !acked(f, 0):
		m.out.addressNack(f)
		return
	case f.IsRead:
		m.readKeys(f)
	// Without a STOP, what looks like the ninth clock may be the bus going idle, and real chips take the byte.
	case len(f.Write) > 0 && !acked(f, 1) && f.Ending == logic.Stop:
		m.out.finding(dataNack, fixed("the data byte was not acknowledged; the chip is taken to have missed it"))
	case len(f.Write) > 0 && group == tm1650System:
		m.setSystem(f.Write[0])
	case len(f.Write) > 0:
		digit := int(f.Address & tm1650Which)
		m.ram.store(digit, f.Write[0], 0xFF)
		m.out.Stored |= 1 << digit
		m.out.command("write", func() string { return fmt.Sprintf("RAM %02X (DIG%d)", digit, digit+1) })
	}
	if len(f.Write) > 1 {
		m.out.finding(unexpectedData, fixed("each command takes one byte; the rest is taken as ignored"))
	}
	m.out.checkTwoWireEnding(f, true)
}

func (m *tm1650Model) setSystem(value byte) {
	if value&tm1650Reserved != 0 {
		m.out.command("reserved", func() string { return fmt.Sprintf("%02X is not a system setting of this chip", value) })
		m.out.finding(reservedCommand, fixed("b7 and b1 of the system byte must be 0; what the chip does is undefined, and the state shown ignores the frame"))
		return
	}
	m.system, m.known, m.on = value, true, flagOf(value&(tm1650On|tm1650Standby) == tm1650On)
	m.out.command("display-control", func() string {
		return fmt.Sprintf("%s, brightness %d of 8, %d segments%s", pick(value&tm1650On != 0, "on", "off"), m.level(), m.segments(), pick(value&tm1650Standby != 0, ", standby", ""))
	})
	if m.on == Yes && m.watchClear {
		m.watchClear = false
		m.out.checkCleared(&m.ram, tm1650Digits, nil)
	}
}

func (m *tm1650Model) level() int    { return int(m.system&tm1650Level>>4+7)%8 + 1 }
func (m *tm1650Model) segments() int { return 8 - int(m.system&tm1650Seven>>3) }

func (m *tm1650Model) readKeys(f *logic.Frame) {
	if m.out.KeyRead = true; len(f.Read) == 0 || f.Read[0]&tm1650FixedMask != tm1650Fixed {
		m.out.command("read-keys", fixed("keys unknown: the answer is no key code"))
		return
	}
	code, inputs := f.Read[0], Keys(0b11)
	if input := code & tm1650Input >> 3; input < tm1650Inputs {
		inputs = 1 << input
	}
	if m.keys = 0; code&tm1650Pressed != 0 {
		m.keys = inputs << (8 * (code & tm1650Which))
	}
	m.out.Keys, m.out.KeysKnown = m.keys, true
	m.out.command("read-keys", func() string { return tm1650Keys.describe(m.keys) })
	if len(f.Read) > 1 {
		m.out.finding(keyReadTooLong, fixed("more than the one key byte was read; the rest is undefined and is ignored"))
	}
	if m.on == No && m.system&tm1650On == 0 {
		m.out.keyScanStopped()
	}
}

var tm1650Levels = [...]string{1: "1/8", "2/8", "3/8", "4/8", "5/8", "6/8", "7/8", "8/8"}

func (m *tm1650Model) appendStates(states []State) []State {
	s := State{On: m.on, Dimmable: true, Keys: m.keys, layout: tm1650Family{}.layout(), ram: m.ram}
	s.settings[0].Name = "standby"
	if m.known {
		s.Duty, s.Mode = tm1650Levels[m.level()], pick(m.segments() == 7, "7x4", "8x4")
		s.drive = drive{grids: tm1650Digits, outputs: 1<<m.segments() - 1}
		s.settings[0].Value = pick(m.system&tm1650Standby != 0, "on", "off")
	}
	return append(states, s)
}
