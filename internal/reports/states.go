package reports

import (
	"cmp"
	"io"
	"slices"
	"strings"

	"github.com/ledscope/ledscope"
	"github.com/ledscope/ledscope/chipstate"
	"github.com/ledscope/ledscope/logic"
)

// StateFormats are the formats of [States].
var StateFormats = []Format{Table, JSON, JSONL}

// Moment is a chip's state from the frame that starts at At.
type Moment struct {
	At    logic.Time
	State chipstate.State
}

// States returns the stream that writes what show prints.
func States(w io.Writer, format Format, setup ledscope.Setup, style Style) *Stream[*Moment] {
	s := newStream[*Moment](w)
	if format != Table {
		s.asJSON(format, &setup, "states", func(o *object, m *Moment) { encodeState(o, m, setup.Chip) })
		return s
	}
	table, started := newColumns(s.w, style, timeWidth), false
	s.write = func(m *Moment) {
		if !started {
			started = true
			table.header("TIME", "STATE AND RAM")
		}
		table.row(cell{text: instantOf(m.At, setup.Info.Untimed)}, cell{text: describeState(&m.State, setup.Chip)})
		table.row(cell{}, cell{groupedRAM(&m.State), faint})
	}
	return s
}

func encodeState(o *object, m *Moment, chip *chipstate.Chip) {
	s := &m.State
	o.instant("time_ns", "time_sample", m.At)
	if s.Device != "" {
		o.text("device", s.Device)
	}
	o.raw("on", [...]string{chipstate.Unknown: "null", chipstate.No: "false", chipstate.Yes: "true"}[s.On])
	if s.Dimmable {
		o.textOrNull("duty", s.Duty)
	}
	o.textOrNull("mode", s.Mode)
	o.text("ram", s.RAM())
	for _, setting := range s.Settings() {
		o.textOrNull(setting.Name, setting.Value)
	}
	if s.Keys != 0 {
		o.texts("keys", chip.KeyNames(s.Keys))
	}
	if assumed := s.Assumed(); len(assumed) > 0 {
		o.texts("assumed", assumed)
	}
}

// describeState gives the state in words, less the settings that are at rest.
func describeState(s *chipstate.State, chip *chipstate.Chip) string {
	parts := []string{
		[...]string{chipstate.Unknown: "on or off", chipstate.No: "off", chipstate.Yes: "on"}[s.On],
		"mode " + cmp.Or(s.Mode, "unknown"),
	}
	if s.Dimmable {
		parts = append(parts, "duty "+cmp.Or(s.Duty, "unknown"))
	}
	for _, setting := range s.Settings() {
		if slices.Contains([]string{"", "off", "0", "running"}, setting.Value) {
			continue
		}
		text := spaced(setting.Name) + " " + setting.Value
		if setting.Assumed {
			text += " (assumed)"
		}
		parts = append(parts, text)
	}
	if s.Keys != 0 {
		parts = append(parts, strings.Join(chip.KeyNames(s.Keys), " ")+" pressed")
	}
	if s.Device != "" {
		parts[0] = s.Device + ": " + parts[0]
	}
	return strings.Join(parts, ", ")
}

// groupedRAM breaks an LCD's run of digits into eights, so that a person can count along it.
func groupedRAM(s *chipstate.State) string {
	ram := s.RAM()
	if strings.Contains(ram, " ") {
		return "RAM " + ram
	}
	text := "RAM"
	for group := range slices.Chunk([]byte(ram), 8) {
		text += " " + string(group)
	}
	return text
}
