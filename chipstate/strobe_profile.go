package chipstate

import (
	"fmt"
	"math/bits"
	"slices"

	"github.com/ledscope/ledscope/internal/tomlfile"
)

// The top two bits of a frame's first byte choose the command.
const (
	commandBits    = 0b1100_0000
	displayMode    = 0b0000_0000
	dataSetting    = 0b0100_0000
	displayControl = 0b1000_0000
	addressSetting = 0b1100_0000
)

// Fields of the data-setting command.
const (
	operationBits  = 0b0000_0011
	opWrite        = 0b00
	opWriteLEDs    = 0b01
	opReadKeys     = 0b10
	opReadSwitches = 0b11
	fixedAddress   = 0b0000_0100
	testBit        = 0b0000_1000
	cathodeBit     = 0b0010_0000
)

// Fields of the display-control command.
const (
	displayOnBit   = 0b0000_1000
	brightnessBits = 0b0000_0111
)

var duties = [8]string{"1/16", "2/16", "4/16", "10/16", "11/16", "12/16", "13/16", "14/16"}

// strobeFamily is the [strobe] table of a chip file: an LED or VFD driver with
// the four commands of the uPD16312.
type strobeFamily struct {
	RAMBytes     int  `toml:"ram_bytes"`
	BytesPerGrid int  `toml:"bytes_per_grid"`
	AddressMask  byte `toml:"address_mask"`

	ModeMask    byte         `toml:"mode_mask"`
	Modes       []strobeMode `toml:"modes"`
	PowerOnMode string       `toml:"power_on_mode"`

	// PanelBit gives data setting b5 the choice of common anode or cathode.
	PanelBit   bool        `toml:"panel_bit"`
	TestMode   bool        `toml:"test_mode"`
	MustBeZero commandMask `toml:"must_be_zero"`
	// ShouldBeZero holds the bits that the chip ignores, but its datasheet wants 0.
	ShouldBeZero            commandMask `toml:"should_be_zero"`
	ControlUnknownAtPowerOn bool        `toml:"control_unknown_at_power_on"`

	// TwoWire frames the commands by START and STOP in place of a strobe.
	TwoWire      bool `toml:"two_wire"`
	Acknowledges bool `toml:"acknowledges"`

	LEDs     int `toml:"leds"`
	Switches int `toml:"switches"`

	// Keys has a string per key byte, with the names of b0 to b7.
	Keys []string `toml:"keys"`
	// KeyCodes, on a chip that sends one key as a code, has the code of each name in Keys.
	KeyCodes []int `toml:"key_codes"`
	// ScanNeedsDisplayOn stops the key scan at power-on and at a change of mode.
	ScanNeedsDisplayOn bool `toml:"scan_needs_display_on"`

	keys keyMatrix
}

// commandMask holds a set of bits for each of the four commands.
type commandMask struct {
	Mode    byte `toml:"mode"`
	Data    byte `toml:"data"`
	Control byte `toml:"control"`
	Address byte `toml:"address"`
}

func (c commandMask) of(command byte) byte {
	return [...]byte{c.Mode, c.Data, c.Control, c.Address}[command>>6]
}

type strobeMode struct {
	Codes    []int `toml:"codes"`
	Segments int   `toml:"segments"`
	Grids    int   `toml:"grids"`
	// Outputs has bit n-1 set for each live SEGn; by default, the lowest Segments bits.
	Outputs uint32 `toml:"outputs"`

	name string
	// driven holds the RAM bits that reach a pin: direct, then transposed.
	driven [2][maxWords]byte
}

func (m *strobeMode) drive(transposed bool) drive {
	return drive{grids: m.Grids, outputs: m.Outputs, transposed: transposed}
}

// prepare checks the table and works out what follows from it.
func (p *strobeFamily) prepare(file *tomlfile.File) error {
	switch {
	case p.RAMBytes < 1 || p.RAMBytes > maxWords:
		return file.Errorf("strobe.ram_bytes", "ram_bytes is %d; give 1 to %d", p.RAMBytes, maxWords)
	case p.BytesPerGrid < 1 || p.BytesPerGrid > 3 || p.RAMBytes%p.BytesPerGrid != 0:
		return file.Errorf("strobe.bytes_per_grid", "bytes_per_grid is %d; give 1, 2 or 3, a divisor of ram_bytes", p.BytesPerGrid)
	case !isLowMask(p.AddressMask) || int(p.AddressMask) < p.RAMBytes-1:
		return file.Errorf("strobe.address_mask", "address_mask 0x%02X cannot reach %d bytes; give the address's bits, such as 0x0F", p.AddressMask, p.RAMBytes)
	case !isLowMask(p.ModeMask):
		return file.Errorf("strobe.mode_mask", "mode_mask 0x%02X is not a run of low bits; give one such as 0x03", p.ModeMask)
	case p.LEDs < 0 || p.LEDs > 8 || p.Switches < 0 || p.Switches > 7:
		return file.Errorf("strobe.leds", "give 0 to 8 leds, and 0 to 7 switches")
	case len(p.KeyCodes) > 0 && len(p.KeyCodes) != 8*len(p.Keys):
		return file.Errorf("strobe.key_codes", "there are %d codes for %d names in keys; give one each", len(p.KeyCodes), 8*len(p.Keys))
	case len(p.Modes) == 0 || p.ModeMask == 0 && len(p.Modes) > 1:
		return file.Errorf("strobe.modes", "list the display modes, or just one if mode_mask is 0")
	}
	for i := range p.Modes {
		if problem := p.prepareMode(i); problem != "" {
			return file.Errorf(fmt.Sprintf("strobe.modes.%d", i), "%s", problem)
		}
	}
	if p.PowerOnMode != "" && p.modeNamed(p.PowerOnMode) == nil {
		return file.Errorf("strobe.power_on_mode", `no mode is %q; name one as segments x grids, such as %q, or give ""`, p.PowerOnMode, p.Modes[0].name)
	}
	return p.keys.parse(p.Keys, p.KeyCodes, "strobe.keys", file)
}

func isLowMask(mask byte) bool { return mask&(mask+1) == 0 && mask&commandBits == 0 }

func (p *strobeFamily) prepareMode(i int) (problem string) {
	mode := &p.Modes[i]
	grids, segments := p.RAMBytes/p.BytesPerGrid, 8*p.BytesPerGrid
	if mode.Grids < 1 || mode.Grids > grids || mode.Segments < 1 || mode.Segments > segments {
		return fmt.Sprintf("%d segments x %d grids does not fit the RAM, which holds %d x %d", mode.Segments, mode.Grids, segments, grids)
	}
	if mode.Outputs == 0 {
		mode.Outputs = 1<<mode.Segments - 1
	}
	if n := bits.OnesCount32(mode.Outputs); n != mode.Segments {
		return fmt.Sprintf("outputs has %d bits set but segments is %d; make them agree", n, mode.Segments)
	}
	if p.ModeMask != 0 && len(mode.Codes) == 0 {
		return "this mode has no code; add one, such as codes = [0]"
	}
	for _, code := range mode.Codes {
		if code < 0 || code > int(p.ModeMask) || p.modeOf(byte(code)) != mode {
			return fmt.Sprintf("code %d is outside mode_mask or belongs to an earlier mode", code)
		}
	}
	mode.name = fmt.Sprintf("%dx%d", mode.Segments, mode.Grids)
	mode.driven = [2][maxWords]byte{mode.drive(false).driven(p.layout()), mode.drive(true).driven(p.layout())}
	return ""
}

func (p *strobeFamily) modeOf(command byte) *strobeMode {
	for i := range p.Modes {
		if slices.Contains(p.Modes[i].Codes, int(command&p.ModeMask)) {
			return &p.Modes[i]
		}
	}
	return nil
}

func (p *strobeFamily) modeNamed(name string) *strobeMode {
	for i := range p.Modes {
		if p.Modes[i].name == name {
			return &p.Modes[i]
		}
	}
	return nil
}

func (p *strobeFamily) newModel(out *recorder) model { return &strobeModel{chip: p, out: out} }

func (p *strobeFamily) layout() Layout {
	return Layout{Words: p.RAMBytes, WordBits: 8, PerGrid: p.BytesPerGrid, KeyBytes: p.keys.bytes()}
}

func (p *strobeFamily) keyNames() []string { return p.keys.names }

func (p *strobeFamily) rules() []rule {
	return slices.Concat(
		[]rule{partialByte, reservedCommand, addressOutOfRange, ramOverflow, writeInReadMode, unexpectedData, ramNotCleared, undrivenSegments, emptyFrame},
		rulesIf(p.ModeMask != 0, displayLeftOff), rulesIf(p.TestMode, testMode),
		rulesIf(p.keys.bytes() > 0, partialRead, keyReadTooLong), rulesIf(p.ScanNeedsDisplayOn, keyScanStopped),
		rulesIf(p.keys.bytes() == 0, readUnsupported), rulesIf(p.ShouldBeZero != commandMask{}, spareBits),
		rulesIf(p.TwoWire, missingStop), rulesIf(p.Acknowledges, dataNack))
}
