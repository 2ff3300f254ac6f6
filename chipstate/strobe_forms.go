package chipstate

import (
	"fmt"
	"strings"
)

// bitField is a command's field: its bits and the letter that stands for it.
type bitField struct {
	mask   byte
	letter byte
}

// pattern draws a command as "0 1 x x T F R R".
func (p *strobeFamily) pattern(command byte, fields ...bitField) string {
	letters := []string{fmt.Sprint(command >> 7), fmt.Sprint(command >> 6 & 1)}
	fields = append([]bitField{{0xFF, 'x'}, {p.MustBeZero.of(command) | p.ShouldBeZero.of(command), '0'}}, fields...)
	for bit := byte(1 << 5); bit != 0; bit >>= 1 {
		var letter byte
		for _, field := range fields {
			if field.mask&bit != 0 {
				letter = field.letter
			}
		}
		letters = append(letters, string(letter))
	}
	return strings.Join(letters, " ")
}

func (p *strobeFamily) commands() []CommandForm {
	var forms []CommandForm
	if p.ModeMask != 0 {
		var modes []string
		for _, mode := range p.Modes {
			text := strings.Trim(fmt.Sprint(mode.Codes), "[]") + " = " + mode.name
			if mode.name == p.PowerOnMode {
				text += " (power-on)"
			}
			modes = append(modes, text)
		}
		forms = append(forms, CommandForm{p.pattern(displayMode, bitField{p.ModeMask, 'M'}), "display mode",
			"M, as segments x grids: " + strings.Join(modes, ", ") + ". A new mode turns the display off"})
	}
	return append(forms, p.dataSettingForm(),
		CommandForm{p.pattern(addressSetting, bitField{p.AddressMask, 'A'}), "address",
			fmt.Sprintf("A: 00 to %02X; display data follows in the same frame", p.RAMBytes-1)},
		CommandForm{p.pattern(displayControl, bitField{displayOnBit, 'D'}, bitField{brightnessBits, 'B'}), "display control",
			"D: 1 = on. B: duty " + strings.Join(duties[:], ", ")})
}

func (p *strobeFamily) dataSettingForm() CommandForm {
	fields := []bitField{{operationBits, 'R'}, {fixedAddress, 'F'}}
	text := "R: 0 = write display"
	if p.keys.bytes() > 0 {
		text += fmt.Sprintf(", 2 = read keys (%s)", count(p.keys.bytes(), "byte"))
	}
	text += pick(p.LEDs > 0, ", 1 = write the LED port", "") + pick(p.Switches > 0, ", 3 = read the switches", "")
	text += ". F: 1 = fixed address"
	if p.TestMode {
		fields, text = append(fields, bitField{testBit, 'T'}), text+". T: 1 = test mode"
	}
	if p.PanelBit {
		fields, text = append(fields, bitField{cathodeBit, 'P'}), text+". P: 0 = common anode, 1 = common cathode"
	}
	return CommandForm{p.pattern(dataSetting, fields...), "data setting", text}
}
