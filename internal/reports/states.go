package reports

import (
	"cmp"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/ledscope/ledscope"
	"github.com/ledscope/ledscope/chipstate"
	"github.com/ledscope/ledscope/logic"
	"github.com/ledscope/ledscope/panel"
)

// Moment is a chip's state from the frame that starts at At.
type Moment struct {
	At    logic.Time
	State chipstate.State
}

// States returns the stream that writes what show prints, with dots in place of digits if asked.
func States(w io.Writer, format Format, setup ledscope.Setup, dots bool, style Style) *Stream[*Moment] {
	s := newStream[*Moment](w)
	if format != Table {
		s.asJSON(format, &setup, "states", func(o *object, m *Moment) { encodeState(o, m, &setup) })
		return s
	}
	style.Width -= timeWidth + gutter
	between := ""
	s.write = func(m *Moment) {
		s.w.WriteString(between)
		between = "\n"
		margin := instantOf(m.At, setup.Info.Untimed)
		for _, line := range Drawing(&setup, &m.State, dots, style) {
			s.w.WriteString(strings.TrimRight(fmt.Sprintf("%-*s%s", timeWidth+gutter, margin, line), " ") + "\n")
			margin = ""
		}
	}
	return s
}

func encodeState(o *object, m *Moment, setup *ledscope.Setup) {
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
	assumed := s.Assumed()
	if reading, ok := readPanel(setup, s); ok {
		encodeReading(o, &reading)
		if other, alternates := alternateText(setup, s); alternates {
			o.text("alternate_text", other)
		}
		if setup.Panel.Assumed {
			assumed = append(assumed, "panel")
		}
	}
	for _, setting := range s.Settings() {
		o.textOrNull(setting.Name, setting.Value)
	}
	if s.Keys != 0 {
		o.texts("keys", setup.Chip.KeyNames(s.Keys))
		encodeKeyNames(o, setup, s.Keys)
	}
	if len(assumed) > 0 {
		o.texts("assumed", assumed)
	}
}

func encodeReading(o *object, r *panel.Reading) {
	o.text("text", r.Text)
	o.texts("icons", r.Icons)
	if len(r.UnknownIcons) > 0 {
		o.texts("unknown_icons", r.UnknownIcons)
	}
}

// describeState gives the state in words, less the settings that are at rest.
func describeState(s *chipstate.State, setup *ledscope.Setup) string {
	parts := []string{
		[...]string{chipstate.Unknown: "on or off", chipstate.No: "off", chipstate.Yes: "on"}[s.On],
		"mode " + cmp.Or(s.Mode, "unknown"),
	}
	if s.Dimmable {
		parts = append(parts, "duty "+cmp.Or(s.Duty, "unknown"))
	}
	for _, setting := range s.Settings() {
		if slices.Contains([]string{"", "off", "0", "running", "none"}, setting.Value) {
			continue
		}
		text := spaced(setting.Name) + " " + setting.Value
		if setting.Assumed {
			text += " (assumed)"
		}
		parts = append(parts, text)
	}
	if s.Keys != 0 {
		parts = append(parts, strings.Join(keyNames(setup, s.Keys), " and ")+" pressed")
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
