package chipstate_test

import (
	"strconv"
	"strings"
	"testing"

	"github.com/ledscope/ledscope/chipstate"
	"github.com/ledscope/ledscope/logic"
)

// frameOf reads "C0 3F", "42 > 04 00", or on I2C "70 E0 00 A5-", where the
// first byte is the address byte and "-" marks a NACK. "+3" adds three clocks,
// and "cut" or "restart" sets the ending.
func frameOf(t *testing.T, chip *chipstate.Chip, text string) *logic.Frame {
	t.Helper()
	f := &logic.Frame{Ending: logic.Stop, ReadLineKnown: true}
	into := &f.Write
	for _, word := range strings.Fields(text) {
		value, err := strconv.ParseUint(strings.Trim(word, "+-"), 16, 8)
		switch {
		case word == ">":
			into = &f.Read
			continue
		case word == "cut" || word == "restart":
			f.Ending = logic.Ending(word)
			continue
		case err != nil:
			t.Fatal(err)
		case word[0] == '+':
			f.ExtraBits = int(value)
			continue
		case chip.Bus == logic.I2C && !chip.Dialect.NoAddress && !f.HasAddress:
			if f.HasAddress, f.Address, f.IsRead = true, byte(value>>1), value&1 != 0; f.IsRead {
				into = &f.Read
			}
		default:
			*into = append(*into, byte(value))
		}
		if chip.Bus == logic.I2C && !chip.Dialect.NoAck {
			f.Acks = append(f.Acks, !strings.HasSuffix(word, "-"))
		}
	}
	return f
}

// scenario is a run of frames, separated by commas, and what must come of it.
type scenario struct {
	name, chip string
	powerOn    bool
	frames     string
	// rules are all the findings, in order.
	rules string
	// state has name=value pairs that the last chip must show; ram is a prefix.
	state string
	// keys are those of the last frame.
	keys string
}

func describe(chip *chipstate.Chip, s *chipstate.State) map[string]string {
	facts := map[string]string{
		"device": s.Device, "mode": s.Mode, "duty": s.Duty, "ram": strings.ReplaceAll(s.RAM(), " ", ""),
		"on":      [...]string{chipstate.Unknown: "", chipstate.No: "no", chipstate.Yes: "yes"}[s.On],
		"assumed": strings.Join(s.Assumed(), ","), "held": strings.Join(chip.KeyNames(s.Keys), ","),
	}
	for _, setting := range s.Settings() {
		facts[setting.Name] = strings.ReplaceAll(setting.Value, " ", "")
	}
	return facts
}

func (sc scenario) play(t *testing.T) *chipstate.Machine {
	t.Helper()
	chip, err := chipstate.Lookup(sc.chip)
	if err != nil {
		t.Fatal(err)
	}
	machine := chipstate.NewMachine(chip, chipstate.MachineOptions{PowerOn: sc.powerOn})
	var findings []chipstate.Finding
	var last *chipstate.Meaning
	for text := range strings.SplitSeq(sc.frames, ",") {
		last = machine.Apply(frameOf(t, chip, text))
		findings = append(findings, last.Findings...)
	}
	var rules []string
	for _, finding := range append(findings, machine.Closing()...) {
		rules = append(rules, finding.Rule)
		if len(finding.Text) < 30 || finding.Severity == "" {
			t.Errorf("%s is not explained: %+v", finding.Rule, finding)
		}
	}
	if got := strings.Join(rules, " "); got != sc.rules {
		t.Errorf("findings are %q, want %q", got, sc.rules)
	}
	keys := strings.Join(chip.KeyNames(last.Keys), " ")
	if last.KeyRead && !last.KeysKnown {
		keys = "unknown"
	}
	if keys != sc.keys {
		t.Errorf("keys are %q, want %q", keys, sc.keys)
	}
	states := machine.States()
	for _, pair := range strings.Fields(sc.state) {
		name, want, _ := strings.Cut(pair, "=")
		got, exists := describe(chip, &states[len(states)-1])[name]
		if !exists || got != want && (name != "ram" || !strings.HasPrefix(got, want)) {
			t.Errorf("%s is %q, want %q", name, got, want)
		}
	}
	return machine
}

func playAll(t *testing.T, chip string, scenarios []scenario) {
	for _, sc := range scenarios {
		if sc.chip == "" {
			sc.chip = chip
		}
		t.Run(sc.chip+"/"+sc.name, func(t *testing.T) { sc.play(t) })
	}
}

func times(n int, text string) string { return strings.Repeat(" "+text, n) }
