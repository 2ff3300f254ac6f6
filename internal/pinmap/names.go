package pinmap

import (
	"slices"
	"strings"

	"github.com/ledscope/ledscope/logic"
)

// usualNames are the labels that people and datasheets give each line.
var usualNames = map[Role][]string{
	STB:  {"STB", "CE", "CS", "CS#", "STROBE", "NCS", "CSN", "SS", "NSS"},
	CLK:  {"CLK", "SCK", "SCLK", "CLOCK"},
	DIN:  {"DIN", "DI", "MOSI", "SDI", "DATA", "DAT"},
	DIO:  {"DIO"},
	DOUT: {"DOUT", "DO", "MISO", "SDO"},
	SCL:  {"SCL"},
	SDA:  {"SDA"},
	OSC:  {"OSC"},
}

func isAlphanumeric(r rune) bool {
	return r >= '0' && r <= '9' || r >= 'a' && r <= 'z' || r >= 'A' && r <= 'Z'
}

// Complete fills in, from the channels' names, the roles that a bus has and m lacks.
func (m Map) Complete(bus logic.Bus, channels []logic.Channel) Map {
	fill := func(role Role, namesOf ...Role) {
		for _, named := range namesOf {
			if channel, ok := m.named(named, channels); ok && !m.Has(role) {
				m = m.With(role, channel)
			}
		}
	}
	// What the user spelt out in full is not added to.
	if len(m.Missing(bus)) == 0 {
		return m
	}
	if bus == logic.I2C {
		fill(SCL, SCL)
		fill(SDA, SDA)
		if _, hasStrobe := m.named(STB, channels); !hasStrobe {
			fill(SCL, CLK)
			fill(SDA, DIO, DIN)
		}
	} else {
		fill(STB, STB)
		fill(CLK, CLK)
		if !m.Has(DIN, DOUT) {
			fill(DIO, DIO)
		}
		if !m.Has(DIN, DIO) {
			if fill(DIN, DIN); m.Has(DIN) {
				fill(DOUT, DOUT)
			}
		}
	}
	fill(OSC, OSC)
	return m
}

// named returns the one free channel with a usual name of the role: as its
// whole name if there is one, else as a word in it ("LED CLK", "i2c_scl").
func (m Map) named(role Role, channels []logic.Channel) (int, bool) {
	whole := func(name string) []string { return []string{name} }
	words := func(name string) []string {
		return strings.FieldsFunc(name, func(r rune) bool { return !isAlphanumeric(r) })
	}
	for _, split := range []func(string) []string{whole, words} {
		for _, usual := range usualNames[role] {
			matches := outermost(channels, func(i int, c logic.Channel) bool {
				return !m.Uses(i) && slices.Contains(split(strings.ToUpper(c.Name)), usual)
			})
			if len(matches) > 0 {
				return matches[0], len(matches) == 1
			}
		}
	}
	return 0, false
}
