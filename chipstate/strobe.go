package chipstate

import (
	"fmt"

	"github.com/ledscope/ledscope/logic"
)

// unknownAddress stands for an address pointer that the capture has not shown.
const unknownAddress = -1

// strobeModel is the state machine of the strobe family.
type strobeModel struct {
	chip *strobeFamily
	out  *recorder
	strobeState
}

type strobeState struct {
	mode           *strobeMode // nil if unknown
	on, scan       Flag
	duty           string
	setting        byte // the last data-setting command
	assumed        bool // setting is the default, not one that was seen
	address        int
	ram            memory
	keys           Keys
	leds, switches string // empty if unknown
	modeSeen       bool   // a command, not the reset, chose the mode
	forcedOff      bool   // by a change of mode, with no display control since
	watchClear     bool   // the capture began at reset and the display has not been on yet
	// undriven holds the set bits without a pin that have been reported.
	undriven [maxWords]byte
}

func (m *strobeModel) reset(powerOn bool) {
	m.strobeState = strobeState{setting: dataSetting, assumed: !powerOn, address: unknownAddress}
	if powerOn {
		m.mode = m.chip.modeNamed(m.chip.PowerOnMode)
		m.on, m.scan, m.duty, m.address, m.watchClear = No, No, duties[0], 0, true
		if m.chip.ControlUnknownAtPowerOn {
			m.on, m.scan, m.duty, m.assumed = Unknown, Unknown, "", true
		}
	}
	if m.chip.ModeMask == 0 {
		m.mode, m.modeSeen = &m.chip.Modes[0], true
	}
}

func (m *strobeModel) apply(f *logic.Frame) {
	m.out.Addressed = true
	if taken := m.acknowledged(f); len(taken.Write) > 0 {
		m.execute(taken)
	}
	if f.Ending == logic.Cut {
		m.forcedOff = false // the display-on command may be what was cut off
		return
	}
	switch {
	case f.ExtraBits > 0 && m.out.KeyRead:
		m.out.finding(partialRead, func() string {
			return fmt.Sprintf("the read ended %s into a byte; the chip is unharmed, but those keys are not shown", count(f.ExtraBits, "bit"))
		})
	case f.ExtraBits > 0:
		m.out.partialByte(f)
	case len(f.Write) == 0:
		m.out.finding(emptyFrame, fixed("the frame holds no bits; the chip did nothing"))
		return
	}
	m.out.missingStop(f)
}

func (m *strobeModel) execute(f *logic.Frame) {
	command, data := f.Write[0], f.Write[1:]
	if set := command & m.chip.MustBeZero.of(command); set != 0 {
		m.reserved(command, func() string { return fmt.Sprintf("sets bits that must be 0 (mask %02X)", set) })
		return
	}
	if set := command & m.chip.ShouldBeZero.of(command); set != 0 && (command&commandBits != displayMode || m.chip.modeOf(command) != nil) {
		m.out.finding(spareBits, func() string {
			return fmt.Sprintf("command %02X sets spare bits (mask %02X) that the datasheet wants 0; the chip ignores them", command, set)
		})
	}
	switch command & commandBits {
	case displayMode:
		m.setMode(command, data)
	case dataSetting:
		m.setData(f)
	case displayControl:
		m.setControl(command, data)
	case addressSetting:
		m.setAddress(command, data)
	}
	m.checkDriven()
}

func (m *strobeModel) reserved(command byte, why func() string) {
	m.out.command("reserved", func() string { return fmt.Sprintf("%02X is not a command of this chip", command) })
	m.out.finding(reservedCommand, func() string {
		return fmt.Sprintf("command %02X %s; what the chip does is undefined, and the state shown ignores the frame", command, why())
	})
}

func (m *strobeModel) setMode(command byte, data []byte) {
	mode := m.chip.modeOf(command)
	if mode == nil {
		m.reserved(command, fixed("selects no display mode of this chip"))
		return
	}
	effect := "unchanged"
	switch m.mode {
	case mode:
	case nil:
		effect = "display forced off if the mode is new"
		m.on, m.scan = unlessOff(m.on), unlessOff(m.scan)
	default:
		effect = "display forced off"
		m.on, m.scan, m.forcedOff = No, No, true
	}
	m.mode, m.modeSeen = mode, true
	m.out.command("display-mode", func() string {
		return fmt.Sprintf("%d segments x %d grids; %s", mode.Segments, mode.Grids, effect)
	})
	m.ignoreData("display-mode", data)
}

// unlessOff is a flag after a command that may or may not have cleared it.
func unlessOff(f Flag) Flag {
	if f == No {
		return No
	}
	return Unknown
}

func (m *strobeModel) setControl(command byte, data []byte) {
	on, level := command&displayOnBit != 0, int(command&brightnessBits)
	m.on, m.duty, m.forcedOff = flagOf(on), duties[level], false
	m.out.command("display-control", func() string {
		return fmt.Sprintf("%s, brightness %d of 8 (%s)", pick(on, "on", "off"), level+1, m.duty)
	})
	if on {
		m.scan = Yes
		m.checkCleared()
	}
	m.ignoreData("display-control", data)
}

func (m *strobeModel) ignoreData(kind string, data []byte) {
	if len(data) > 0 {
		m.out.finding(unexpectedData, func() string {
			return fmt.Sprintf("%s after a %s command, which takes no data; nothing is taken to be stored", count(len(data), "byte"), kind)
		})
	}
}

func (m *strobeModel) setData(f *logic.Frame) {
	command := f.Write[0]
	operation := command & operationBits
	if operation == opWriteLEDs && m.chip.LEDs == 0 || operation == opReadSwitches && m.chip.Switches == 0 {
		m.reserved(command, fixed("asks for a reserved kind of transfer (b1 b0)"))
		return
	}
	m.setting, m.assumed = command, false
	if m.testing() {
		m.out.finding(testMode, fixed("b3 selects the factory test mode; the chip's outputs are unspecified until a data setting clears it"))
	}
	switch operation {
	case opReadKeys:
		m.readKeys(f)
	case opWriteLEDs:
		m.writeLEDs(f.Write[1:])
	case opReadSwitches:
		m.readSwitches(f)
	default:
		m.setWriting(command, f.Write[1:])
	}
}

func (m *strobeModel) setWriting(command byte, data []byte) {
	m.out.command("data-setting", func() string {
		text := "write, " + pick(command&fixedAddress != 0, "fixed address", "auto-increment")
		if m.chip.PanelBit {
			text += ", common " + m.common()
		}
		return text + pick(m.testing(), ", test mode", "")
	})
	if len(data) > 0 {
		m.out.finding(unexpectedData, fixed("data follows the data-setting command, where the datasheet wants an address command first; it is taken as stored at the current address"))
		m.write(data)
	}
}

func (m *strobeModel) testing() bool    { return m.chip.TestMode && m.setting&testBit != 0 }
func (m *strobeModel) transposed() bool { return m.chip.PanelBit && m.setting&cathodeBit == 0 }
func (m *strobeModel) common() string   { return pick(m.transposed(), "anode", "cathode") }

func (m *strobeModel) power() (saving Flag, asleep bool) { return No, false }

func (m *strobeModel) leftOff() (func() string, bool) {
	if !m.forcedOff {
		return nil, false
	}
	return func() string {
		return "the change to mode " + m.mode.name + " forced the display off, and no display-control command follows in the capture; it stays dark"
	}, true
}

func (m *strobeModel) appendStates(states []State) []State {
	s := State{On: m.on, Duty: m.duty, Dimmable: true, Keys: m.keys, layout: m.chip.layout(), ram: m.ram}
	s.drive.transposed, s.assumed = m.transposed(), pick(m.assumed, "data_setting", "")
	if m.mode != nil {
		s.Mode, s.drive = m.mode.name, m.mode.drive(m.transposed())
	}
	settings := s.settings[:0]
	if m.chip.PanelBit {
		settings = append(settings, Setting{"common", m.common(), m.assumed})
	}
	if m.chip.TestMode {
		settings = append(settings, Setting{"test_mode", pick(m.testing(), "on", "off"), m.assumed})
	}
	if m.chip.LEDs > 0 {
		settings = append(settings, Setting{Name: "leds", Value: m.leds})
	}
	if m.chip.Switches > 0 {
		settings = append(settings, Setting{Name: "switches", Value: m.switches})
	}
	if m.chip.ScanNeedsDisplayOn {
		s.settings[len(settings)] = Setting{Name: "key_scan", Value: m.scan.word("running", "stopped")}
	}
	return append(states, s)
}

func pick(condition bool, ifTrue, ifFalse string) string {
	if condition {
		return ifTrue
	}
	return ifFalse
}

// word gives a flag as a setting's value.
func (f Flag) word(yes, no string) string {
	return [...]string{Unknown: "", No: no, Yes: yes}[f]
}
