package chipstate

import (
	"fmt"

	"github.com/ledscope/ledscope/logic"
)

// ht16k33Family is an I2C LED driver whose first byte is a command or a pointer.
type ht16k33Family struct{}

const (
	ht16k33Address = 0x70 // to 0x77
	ht16k33Chips   = 8
	ht16k33Bytes   = 16
	ht16k33Grids   = 8
	ht16k33KeyRAM  = 6
	ht16k33Inputs  = 13
)

// The high nibble of the first byte chooses the command, and the low one holds its fields.
const (
	htDisplayPointer = 0x00
	htSystem         = 0x20
	htKeyPointer     = 0x40
	htFlagPointer    = 0x60
	htDisplay        = 0x80
	htRowInt         = 0xA0
	htDimming        = 0xE0
	htTest           = 0xD9

	htFields     = 0x0F
	htOnBit      = 0b001 // of the oscillator, of the display, and of the INT pin
	htBlinkBits  = 0b110
	htActiveHigh = 0b010
)

var ht16k33Keys = keyGrid(3, 16, func(source, input int) string {
	return pick(input < ht16k33Inputs, fmt.Sprintf("KS%d/K%d", source, input+1), "")
})

func (ht16k33Family) newModel(out *recorder) model { return &ht16k33Model{out: out} }
func (ht16k33Family) keyNames() []string           { return ht16k33Keys.names }

func (ht16k33Family) layout() Layout {
	return Layout{Words: ht16k33Bytes, WordBits: 8, PerGrid: 2, KeyBytes: ht16k33KeyRAM}
}

func (ht16k33Family) rules() []rule {
	return []rule{partialByte, addressNack, dataNack, testMode, unexpectedData, ramNotCleared, keyScanStopped, keyReadTooLong, emptyFrame, ineffectiveCommand}
}

func (ht16k33Family) commands() []CommandForm {
	return []CommandForm{
		{"0 0 0 0 A A A A", "pointer", "A: the RAM address; data follows, and wraps from 0F to 00"},
		{"0 0 1 0 x x x S", "system", "S: 1 = oscillator on, 0 = standby (power-on)"},
		{"0 1 0 0 0 K K K", "key pointer", "K: 0 to 5; a read follows"},
		{"0 1 1 0 0 0 0 0", "flag pointer", "a read of the interrupt flag follows"},
		{"1 0 0 0 x B B D", "display control", "D: 1 = on. B: steady, 2 Hz, 1 Hz, 0.5 Hz"},
		{"1 0 1 0 x x A I", "row int", "I: 1 = the top ROW pin is INT. A: 1 = active high"},
		{"1 1 1 0 P P P P", "dimming", "duty (P+1)/16"},
	}
}

type ht16k33Model struct {
	out *recorder
	steadyModel
	chips [ht16k33Chips]ht16k33Chip
}

type ht16k33Chip struct {
	name                 string
	present              bool
	running, on, usesInt Flag
	blink, duty          string
	pointer              int // as its command, or unknownAddress
	watchClear           bool
	ram                  memory
	keys                 Keys
}

func (m *ht16k33Model) reset(powerOn bool) {
	for i := range m.chips {
		c := ht16k33Chip{pointer: unknownAddress}
		if powerOn {
			c = ht16k33Chip{running: No, on: No, usesInt: No, blink: blinkRates[0], duty: "16/16", watchClear: true}
		}
		c.name = fmt.Sprintf("%02X", ht16k33Address+i)
		m.chips[i] = c
	}
}

func (m *ht16k33Model) apply(f *logic.Frame) {
	if m.out.Addressed = f.HasAddress && f.Address&^(ht16k33Chips-1) == ht16k33Address; !m.out.Addressed {
		return
	}
	if !acked(f, 0) {
		m.out.addressNack(f)
		return
	}
	c := &m.chips[f.Address-ht16k33Address]
	c.present = true
	taken := 0
	for taken < len(f.Write) && acked(f, taken+1) {
		taken++
	}
	switch {
	case f.IsRead:
		m.read(c, f.Read)
	case taken > 0:
		m.execute(c, f.Write[0], f.Write[1:taken])
	}
	if taken < len(f.Write) {
		m.out.dataNack("byte", f.Write[taken])
	}
	if c.watchClear && c.on == Yes && c.running == Yes {
		c.watchClear = false
		m.out.checkCleared(&c.ram, ht16k33Bytes, nil)
	}
	m.out.checkTwoWireEnding(f, false)
}

func (m *ht16k33Model) execute(c *ht16k33Chip, command byte, data []byte) {
	kind, fields := command&^htFields, command&htFields
	set := flagOf(fields&htOnBit != 0)
	switch {
	case kind == htSystem:
		if c.running = set; set == No {
			c.keys = 0
		}
		m.out.command("system", fixed(set.word("oscillator on", "standby")))
	case c.running == No:
		m.ineffective(command, "the chip is in standby, where it accepts only the system command (21)")
		return
	case kind == htDisplayPointer:
		m.write(c, int(fields), data)
		return
	case kind == htKeyPointer && fields < ht16k33KeyRAM || command == htFlagPointer:
		c.pointer = int(command)
		m.out.command("pointer", func() string {
			return pick(command == htFlagPointer, "interrupt flag", fmt.Sprintf("key byte %d", fields))
		})
	case kind == htDisplay:
		c.on, c.blink = set, blinkRates[fields&htBlinkBits>>1]
		m.out.command("display-control", func() string { return set.word("on", "off") + ", blink " + c.blink })
	case kind == htRowInt:
		c.usesInt = set
		m.out.command("row-int", fixed(set.word(pick(fields&htActiveHigh != 0, "INT, active high", "INT, active low"), "the top ROW pin drives LEDs")))
	case kind == htDimming:
		c.duty = fmt.Sprintf("%d/16", fields+1)
		m.out.command("dimming", func() string { return "duty " + c.duty })
	case command == htTest:
		m.out.command("test", fixed("factory test"))
		m.out.finding(testMode, fixed("D9 selects the factory test mode; the chip's outputs are unspecified"))
	default:
		m.ineffective(command, "it is not a command of this chip")
	}
	if len(data) > 0 {
		m.out.finding(unexpectedData, func() string {
			return fmt.Sprintf("%s after command %02X, which takes no data; nothing is taken to be stored", count(len(data), "byte"), command)
		})
	}
}

func (m *ht16k33Model) ineffective(command byte, why string) {
	m.out.command("ignored", func() string { return fmt.Sprintf("%02X has no effect", command) })
	m.out.finding(ineffectiveCommand, func() string { return fmt.Sprintf("%02X is ignored, with any data after it: %s", command, why) })
}

func (m *ht16k33Model) write(c *ht16k33Chip, first int, data []byte) {
	c.pointer = first
	for _, value := range data {
		c.ram.store(c.pointer, value, 0xFF)
		m.out.Stored |= 1 << c.pointer
		c.pointer = (c.pointer + 1) % ht16k33Bytes
	}
	if len(data) == 0 {
		m.out.command("pointer", func() string { return fmt.Sprintf("RAM %02X", first) })
	} else {
		m.out.command("write", func() string { return ramSpan(first, len(data)) })
	}
}

func ramSpan(first, n int) string {
	if n == 1 {
		return fmt.Sprintf("RAM %02X", first)
	}
	if n > ht16k33Bytes {
		return fmt.Sprintf("%d bytes from RAM %02X, wrapping over all of it", n, first)
	}
	return fmt.Sprintf("RAM %02X-%02X", first, (first+n-1)%ht16k33Bytes) + pick(first+n > ht16k33Bytes, ", wrapping past 0F", "")
}

func (m *ht16k33Model) read(c *ht16k33Chip, data []byte) {
	switch first := c.pointer; {
	case len(data) == 0:
	case first == unknownAddress:
		m.out.command("read", fixed("from a pointer set before the capture"))
	case first == htFlagPointer:
		m.out.command("read-flag", fixed(pick(data[0] != 0, "a key was pressed", "no key was pressed")))
	case first < ht16k33Bytes:
		for _, value := range data { // reading the RAM shows it as well as writing does
			c.ram.store(c.pointer, value, 0xFF)
			c.pointer = (c.pointer + 1) % ht16k33Bytes
		}
		m.out.command("read", func() string { return ramSpan(first, len(data)) })
	default:
		m.readKeys(c, data)
	}
}

func (m *ht16k33Model) readKeys(c *ht16k33Chip, data []byte) {
	m.out.KeyRead, m.out.KeysKnown = true, true
	for i, value := range data {
		position := c.pointer - htKeyPointer
		if c.pointer = htKeyPointer + (position+1)%ht16k33KeyRAM; i < ht16k33KeyRAM {
			pressed := Keys(value) << (8 * position) & ht16k33Keys.wired
			c.keys, m.out.Keys = c.keys&^(0xFF<<(8*position))|pressed, m.out.Keys|pressed
		}
	}
	m.out.command("read-keys", func() string { return ht16k33Keys.describeRead(m.out.Keys, len(data)) })
	if len(data) > ht16k33KeyRAM {
		m.out.finding(keyReadTooLong, fixed("more than the six key bytes were read; the pointer wraps, and the rest is ignored"))
	}
	if c.running == No {
		m.out.finding(keyScanStopped, fixed("keys were read in standby, where the chip does not scan them"))
	}
}

func (m *ht16k33Model) appendStates(states []State) []State {
	for i := range m.chips {
		c := &m.chips[i]
		if !c.present {
			continue
		}
		s := State{Device: c.name, On: c.on, Mode: "16x8", Duty: c.duty, Dimmable: true, Keys: c.keys, layout: ht16k33Family{}.layout(), ram: c.ram}
		if s.drive = (drive{grids: ht16k33Grids, outputs: 0xFFFF}); c.usesInt == Yes {
			s.Mode, s.drive.outputs = "15x8", 0x7FFF
		}
		if c.running == No {
			s.On = No
		}
		s.settings[0] = Setting{Name: "blink", Value: c.blink}
		s.settings[1] = Setting{"standby", pick(c.running == No, "on", "off"), c.running == Unknown}
		states = append(states, s)
	}
	return states
}
