package chipstate

import "strings"

// Flag is a yes or no that a capture may not have shown.
type Flag uint8

// The values of a Flag.
const (
	Unknown Flag = iota
	No
	Yes
)

func flagOf(b bool) Flag {
	if b {
		return Yes
	}
	return No
}

// Keys is a set of keys: bit 8i+k stands for bit k of the i-th key byte.
type Keys uint64

// maxWords is the size of the largest display RAM.
const maxWords = 48

// Setting is one of a family's own parts of the state, such as an LCD's bias.
type Setting struct {
	Name    string // "bias"
	Value   string // "1/3", or empty if unknown
	Assumed bool   // taken at its default, since the capture has not shown it
}

// State is one chip's state at one moment. It is a plain value: a copy keeps.
type State struct {
	// Device is "address.subaddress" or "address" where a bus may hold several chips.
	Device string
	// On says whether anything is lit at all: enabled and awake.
	On Flag
	// Mode is "10x7" (segments x grids), or "static" to "1:4"; empty if unknown.
	Mode string
	// Duty is the brightness, such as "10/16"; empty if unknown or not Dimmable.
	Duty     string
	Dimmable bool
	Keys     Keys // pressed at the last read

	layout   Layout
	ram      memory
	settings [maxSettings]Setting
	drive    drive
	assumed  string // what steers data into the RAM, if that is taken at its default
}

const maxSettings = 7

// memory is display RAM together with which of its bits are known.
type memory struct {
	words, written [maxWords]byte
}

func (m *memory) store(address int, value, mask byte) {
	m.words[address] = m.words[address]&^mask | value&mask
	m.written[address] |= mask
}

// drive says which RAM bits reach the pins.
type drive struct {
	grids      int    // or backplanes; 0 if unknown
	outputs    uint32 // bit n is set if segment n+1 is driven
	transposed bool
	bankShift  int // the RAM bit that backplane 0 shows
	swapsBanks bool
}

// Settings returns the parts of the state that only this chip's family has.
func (s *State) Settings() []Setting {
	n := 0
	for n < maxSettings && s.settings[n].Name != "" {
		n++
	}
	return s.settings[:n]
}

// Assumed names what is taken at its default because the capture has not
// shown it: "data_setting", "subaddress", and any of the Settings.
func (s *State) Assumed() []string {
	var names []string
	if s.assumed != "" {
		names = append(names, s.assumed)
	}
	for _, setting := range s.Settings() {
		if setting.Assumed {
			names = append(names, setting.Name)
		}
	}
	return names
}

// sameAs compares what the chip holds. To learn that an assumption was right is no change.
func (s *State) sameAs(other State) bool {
	for i := range other.settings {
		other.settings[i].Assumed = s.settings[i].Assumed
	}
	other.assumed = s.assumed
	return *s == other
}

// Word returns a word of display RAM, and a mask of its bits that were written.
func (s *State) Word(address int) (value, written byte) {
	if address < 0 || address >= s.layout.Words {
		return 0, 0
	}
	return s.ram.words[address], s.ram.written[address]
}

// RAM gives display RAM as "3F 06 ??", or on an LCD driver as one hex digit
// per segment output, "5A??". A question mark stands for what was never written.
func (s *State) RAM() string {
	const hex = "0123456789ABCDEF"
	var text strings.Builder
	text.Grow(3 * s.layout.Words)
	for address := range s.layout.Words {
		high, low := byte('?'), byte('?')
		if value, written := s.Word(address); written != 0 {
			high, low = hex[value>>4], hex[value&0x0F]
		}
		if s.layout.WordBits == 8 {
			if address > 0 {
				text.WriteByte(' ')
			}
			text.WriteByte(high)
		}
		text.WriteByte(low)
	}
	return text.String()
}

// pin returns the zero-based grid and segment output of an LED driver's RAM bit.
func (d drive) pin(perGrid, address, bit int) (grid, segment int) {
	grid, segment = address/perGrid, address%perGrid*8+bit
	// Common anode swaps rows and columns of the seven-segment block only.
	if d.transposed && segment < 7 && grid < 7 {
		return segment, grid
	}
	return grid, segment
}

func (d drive) reaches(layout Layout, address, bit int) bool {
	grid, segment := d.pin(layout.PerGrid, address, bit)
	return grid < d.grids && d.outputs&(1<<segment) != 0
}

// driven returns, per address, the bits of an LED driver's RAM that reach a pin.
func (d drive) driven(layout Layout) (masks [maxWords]byte) {
	for address := range layout.Words {
		for bit := range 8 {
			if d.reaches(layout, address, bit) {
				masks[address] |= 1 << bit
			}
		}
	}
	return masks
}
