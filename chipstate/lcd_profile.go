package chipstate

import (
	"fmt"

	"github.com/ledscope/ledscope/internal/tomlfile"
)

// lcdFamily is the [lcd] table of a chip file: an I2C LCD driver with the
// command set of the PCF8576.
type lcdFamily struct {
	Segments    int   `toml:"segments"`
	Addresses   []int `toml:"addresses"`
	PowerSaving bool  `toml:"power_saving"` // mode set has the LP bit
	Sleep       bool  `toml:"sleep"`        // the sleep command exists
}

const (
	continuationBit = 0x80 // another command follows
	subaddresses    = 8
	secondBank      = 2 // the RAM bit that it starts at
)

// The first value of each command, with the continuation bit cleared.
const (
	lcdPointer      = 0x00
	lcdModeSet      = 0x40
	lcdDeviceSelect = 0x60
	lcdSleep        = 0x68
	lcdBlink        = 0x70
	lcdBankSelect   = 0x78
	lcdUnassigned   = 0x7C
)

// Fields of those commands.
const (
	powerSavingBit = 0b1_0000
	enableBit      = 0b0_1000
	halfBiasBit    = 0b0_0100
	multiplexBits  = 0b0_0011
	sleepBit       = 0b100
	alternateBit   = 0b100
	blinkRateBits  = 0b011
	inputBankBit   = 0b10
	outputBankBit  = 0b01
)

var (
	backplanesOf   = [4]int{4, 1, 2, 3} // by the multiplex bits
	multiplexNames = [5]string{"", "static", "1:2", "1:3", "1:4"}
	blinkRates     = [4]string{"off", "2 Hz", "1 Hz", "0.5 Hz"}
)

func (p *lcdFamily) prepare(file *tomlfile.File) error {
	if p.Segments < 8 || p.Segments > maxWords {
		return file.Errorf("lcd.segments", "segments is %d; give 8 to %d", p.Segments, maxWords)
	}
	return checkAddresses(p.Addresses, "lcd.addresses", file)
}

func checkAddresses(addresses []int, key string, file *tomlfile.File) error {
	if len(addresses) == 0 {
		return file.Errorf(key, "the chip has no I2C address; list them, such as addresses = [0x38, 0x39]")
	}
	for _, address := range addresses {
		if address < 0 || address > 0x7F {
			return file.Errorf(key, "0x%X is no 7-bit address; leave out the direction bit", address)
		}
	}
	return nil
}

func (p *lcdFamily) newModel(out *recorder) model { return &lcdModel{chip: p, out: out} }

func (p *lcdFamily) layout() Layout { return Layout{Words: p.Segments, WordBits: 4} }

func (p *lcdFamily) keyNames() []string { return nil }

func (p *lcdFamily) rules() []rule {
	return []rule{
		partialByte, reservedCommand, addressOutOfRange, ramOverflow, addressNack, dataNack, readUnsupported,
		ramNotCleared, missingStop, danglingContinuation, emptyFrame, paddingNack, ineffectiveCommand,
	}
}

func (p *lcdFamily) commands() []CommandForm {
	forms := []CommandForm{
		{"C . . . . . . .", "every command", "C: 1 = another command follows, 0 = display data follows"},
		{"C 0 P P P P P P", "pointer", fmt.Sprintf("P: the segment output, 0 to %d, that data starts at", p.Segments-1)},
		{"C 1 0 " + pick(p.PowerSaving, "L", "x") + " E B M M", "mode set", pick(p.PowerSaving, "L: 1 = power saving. ", "") +
			"E: 1 = enabled. B: 0 = 1/3 bias, 1 = 1/2. M: 1 = static, 2 = 1:2, 3 = 1:3, 0 = 1:4"},
		{"C 1 1 0 0 A A A", "device select", "A: the subaddress of the chip that takes the data"},
		{"C 1 1 1 0 A F F", "blink", "F: off, 2 Hz, 1 Hz, 0.5 Hz. A: 1 = alternate the banks"},
		{"C 1 1 1 1 0 I O", "bank select", "I: the bank written. O: the bank shown. Static and 1:2 only"},
	}
	if p.Sleep {
		forms = append(forms, CommandForm{"C 1 1 0 1 S x x", "sleep", "S: 1 = sleep from the next STOP"})
	}
	return forms
}
