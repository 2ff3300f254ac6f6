// Package pinmap decides which channel of a capture is which line of the bus.
package pinmap

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/ledscope/ledscope/internal/suggest"
	"github.com/ledscope/ledscope/logic"
)

// Role is a line's job on the bus.
type Role string

// The roles, as --map spells them.
const (
	STB  Role = "stb"
	CLK  Role = "clk"
	DIN  Role = "din"
	DIO  Role = "dio"
	DOUT Role = "dout"
	SCL  Role = "scl"
	SDA  Role = "sda"
	OSC  Role = "osc"
)

// roles is in the order in which the decoders want their channels.
var roles = []Role{STB, CLK, DIN, DIO, DOUT, SCL, SDA, OSC}

// NotProbed is the channel of "dout=none".
const NotProbed = -1

// Line ties a role to a channel's position.
type Line struct {
	Role    Role
	Channel int
}

// Map is a set of lines, in the order in which the decoders want them.
type Map []Line

// Channel returns the channel that has a role.
func (m Map) Channel(role Role) (int, bool) {
	i := slices.IndexFunc(m, func(l Line) bool { return l.Role == role })
	if i < 0 {
		return 0, false
	}
	return m[i].Channel, true
}

// Has reports whether any of the roles is mapped.
func (m Map) Has(roles ...Role) bool {
	return slices.ContainsFunc(m, func(l Line) bool { return slices.Contains(roles, l.Role) })
}

// Uses reports whether a channel has a role.
func (m Map) Uses(channel int) bool {
	return slices.ContainsFunc(m, func(l Line) bool { return l.Channel == channel })
}

// With returns the map with one more line.
func (m Map) With(role Role, channel int) Map {
	m = append(slices.Clone(m), Line{role, channel})
	slices.SortStableFunc(m, func(a, b Line) int { return slices.Index(roles, a.Role) - slices.Index(roles, b.Role) })
	return m
}

// Channels returns the channels to select.
func (m Map) Channels() []int {
	var channels []int
	for _, line := range m {
		if line.Channel != NotProbed {
			channels = append(channels, line.Channel)
		}
	}
	return channels
}

// Bus returns the bus that the roles belong to, or "" if they do not tell.
func (m Map) Bus() logic.Bus {
	switch {
	case m.Has(STB, DOUT):
		return logic.FourWire
	case m.Has(SCL, SDA):
		return logic.I2C
	}
	return ""
}

// Missing returns the roles that the bus needs and the map lacks.
func (m Map) Missing(bus logic.Bus) []Role {
	needed := []Role{SCL, SDA}
	if bus == logic.FourWire {
		needed = []Role{STB, CLK, DIN}
	}
	return slices.DeleteFunc(needed, func(r Role) bool { return m.Has(r) || r == DIN && m.Has(DIO) })
}

// For returns the map in the words of one bus. Two-wire chips call their pins
// CLK and DIO, so those stand for SCL and SDA.
func (m Map) For(bus logic.Bus) (Map, error) {
	var result Map
	for _, line := range m {
		role := line.Role
		if bus == logic.I2C && role == CLK {
			role = SCL
		} else if bus == logic.I2C && (role == DIN || role == DIO) {
			role = SDA
		}
		if own := (Map{{Role: role}}).Bus(); own != "" && own != bus || result.Has(role) {
			return nil, fmt.Errorf("--map gives %s, which has no place on the %s bus; write it like --map %s", line.Role, bus, Example(bus))
		}
		result = result.With(role, line.Channel)
	}
	return result, nil
}

// Example returns a value for --map that suits a bus.
func Example(bus logic.Bus) string {
	if bus == logic.I2C {
		return "scl=0,sda=1"
	}
	return "stb=0,clk=1,din=2"
}

// Parse reads the value of --map, such as "stb=D0,clk=D1,din=2".
func Parse(text string, channels []logic.Channel) (Map, error) {
	var m Map
	for pair := range strings.SplitSeq(text, ",") {
		if strings.TrimSpace(pair) == "" {
			continue
		}
		name, value, _ := strings.Cut(pair, "=")
		role, err := parseRole(strings.TrimSpace(name))
		if value = strings.TrimSpace(value); value == "" {
			return nil, fmt.Errorf("--map: %q is not role=channel; write it like --map %s", pair, Example(logic.FourWire))
		} else if err != nil {
			return nil, err
		}
		channel, err := Find(value, channels)
		if err != nil && role == DOUT && strings.EqualFold(value, "none") {
			channel = NotProbed
		} else if err != nil {
			return nil, fmt.Errorf("--map %s: %w", role, err)
		}
		if m, err = m.add(role, channel); err != nil {
			return nil, err
		}
	}
	return m, nil
}

func (m Map) add(role Role, channel int) (Map, error) {
	if m.Has(role) {
		return nil, fmt.Errorf("--map gives %s twice; give each role once", role)
	}
	if i := slices.IndexFunc(m, func(l Line) bool { return l.Channel == channel }); i >= 0 {
		other := m[i].Role
		if other == DIN && role == DOUT || other == DOUT && role == DIN {
			return slices.Delete(m, i, i+1).With(DIO, channel), nil
		}
		return nil, fmt.Errorf("--map gives channel %d to both %s and %s; give each its own", channel, other, role)
	}
	m = m.With(role, channel)
	if m.Has(DIO) && m.Has(DIN, DOUT) {
		return nil, fmt.Errorf("--map: dio stands for din and dout on one wire; give either dio or those two")
	}
	return m, nil
}

func parseRole(name string) (Role, error) {
	var known []string
	for _, role := range roles {
		if slices.Contains(usualNames[role], strings.ToUpper(name)) {
			return role, nil
		}
		known = append(known, string(role))
	}
	return "", fmt.Errorf("--map: unknown role %q; %s", name, suggest.OneOf(name, known))
}

// Find returns the channel with a name, else the one at a zero-based position.
func Find(value string, channels []logic.Channel) (int, error) {
	for _, same := range []func(a, b string) bool{func(a, b string) bool { return a == b }, strings.EqualFold} {
		matches := outermost(channels, func(_ int, c logic.Channel) bool {
			return same(c.Name, value) || c.Scope != "" && same(c.Scope+"."+c.Name, value)
		})
		if len(matches) == 1 {
			return matches[0], nil
		} else if len(matches) > 1 {
			return 0, fmt.Errorf("channels %d and %d are both named %q; give the position instead", matches[0], matches[1], value)
		}
	}
	if position, err := strconv.Atoi(value); err == nil && position >= 0 && position < len(channels) {
		return position, nil
	}
	// "CH2" will do for "CH2 CLK".
	if matches := outermost(channels, func(_ int, c logic.Channel) bool {
		return slices.ContainsFunc(strings.Fields(c.Name), func(word string) bool { return strings.EqualFold(word, value) })
	}); len(matches) == 1 {
		return matches[0], nil
	}
	return 0, fmt.Errorf("no channel is %q; the capture has %s", value, List(channels))
}

// outermost returns the matching channels, less those nested deeper than
// another: a simulation repeats a signal in each module that it enters.
func outermost(channels []logic.Channel, match func(int, logic.Channel) bool) []int {
	var found []int
	depth := func(i int) int { return strings.Count(channels[i].Scope, ".") }
	for i, channel := range channels {
		switch {
		case !match(i, channel):
		case len(found) == 0 || depth(i) < depth(found[0]):
			found = []int{i}
		case depth(i) == depth(found[0]):
			found = append(found, i)
		}
	}
	return found
}

// List names a capture's channels for a message, the first 16 at most.
func List(channels []logic.Channel) string {
	const most = 16
	var names []string
	for _, channel := range channels[:min(len(channels), most)] {
		names = append(names, fmt.Sprintf("%.40q", channel.Name))
	}
	if len(channels) > most {
		names = append(names, fmt.Sprintf("and %d more", len(channels)-most))
	}
	return strings.Join(names, ", ")
}

// Flag returns the value of --map that gives this map back, with names where they are safe to use.
func (m Map) Flag(channels []logic.Channel) string {
	var pairs []string
	for _, line := range m {
		pairs = append(pairs, string(line.Role)+"="+spell(line.Channel, channels))
	}
	return strings.Join(pairs, ",")
}

func spell(channel int, channels []logic.Channel) string {
	if channel == NotProbed {
		return "none"
	}
	name, position := channels[channel].Name, strconv.Itoa(channel)
	plain := name != "" && !strings.ContainsFunc(name, func(r rune) bool { return !isAlphanumeric(r) && r != '_' })
	if found, err := Find(name, channels); plain && err == nil && found == channel {
		return name
	}
	// A name wins over a position, so pad the number until no channel has it for a name.
	for slices.ContainsFunc(channels, func(c logic.Channel) bool { return c.Name == position }) {
		position = "0" + position
	}
	return position
}
