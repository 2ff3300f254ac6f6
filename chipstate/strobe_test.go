package chipstate_test

import (
	"fmt"
	"testing"

	"github.com/ledscope/ledscope/chipstate"
	"github.com/ledscope/ledscope/logic"
)

func TestBCT7232x(t *testing.T) {
	scenarios := []scenario{
		{name: "mid-session starts unknown", frames: "C0", state: "on= mode= duty= ram=???? common=anode assumed=data_setting,common,test_mode"},
		{name: "power-on", powerOn: true, frames: "C0", state: "on=no mode=9x7 duty=1/16 key_scan=stopped assumed="},
		{name: "mode 0", frames: "00", state: "mode=8x7"},
		{name: "mode 1 with spare bits", frames: "3D", state: "mode=9x7"},
		{name: "mode 2", frames: "02", state: "mode=10x7"},
		{name: "mode 3", frames: "03", state: "mode=11x6"},
		{name: "same mode does nothing", frames: "02, 8F, 02", state: "on=yes key_scan=running"},
		{name: "new mode forces off", frames: "02, 8F, 03", state: "on=no key_scan=stopped duty=14/16", rules: "display_left_off"},
		{name: "on again", frames: "02, 8F, 03, 8F", state: "on=yes"},
		{name: "on cut off by the capture", frames: "02, 8F, 03, +4 cut"},
		{name: "first mode may be new", frames: "8F, 02", state: "on= key_scan="},
		{name: "off leaves the scan running", frames: "88, 83, 42 > 00 00 00", state: "on=no duty=10/16 key_scan=running"},
		{name: "scan stopped at power-on", powerOn: true, frames: "80, 42 > 00 00 00", rules: "key_scan_stopped"},
		{name: "increment", frames: "40, C1 11 02", state: "ram=??1102?? assumed="},
		{name: "fixed", frames: "44, C1 11 02", state: "ram=??02??"},
		{name: "address spare bits", frames: "F1 05", state: "ram=??05"},
		{name: "overflow", frames: "CC 01 02 03", state: "ram=????????????????????????0102", rules: "ram_overflow"},
		{name: "fixed at the end is no overflow", frames: "44, CD 01 02 03"},
		{name: "bad address", frames: "CE 01, C0 02", state: "ram=02??", rules: "address_out_of_range"},
		{name: "cathode", frames: "60", state: "common=cathode"},
		{name: "test", frames: "48", state: "test_mode=on", rules: "test_mode"},
		{name: "reserved", frames: "41, 43", rules: "reserved_command reserved_command"},
		{name: "write in read mode", frames: "42 > 00, C0 3F", state: "ram=3F", rules: "write_in_read_mode"},
		{name: "data after data setting", frames: "C1, 40 07", state: "ram=??07", rules: "unexpected_data"},
		{name: "data after control", frames: "C0, 8F 07", state: "ram=??", rules: "unexpected_data"},
		{name: "partial byte", frames: "C0 3F +3", state: "ram=3F??", rules: "partial_byte"},
		{name: "cut byte is no finding", frames: "C0 3F +3 cut", state: "ram=3F??"},
		{name: "twenty key bits", frames: "42 > 01 00 +4", keys: "KS1/K1", rules: "partial_read"},
		{name: "empty", frames: "", rules: "empty_frame"},
		{name: "long read", frames: "42 > 00 00 00 FF", rules: "key_read_too_long"},
		{name: "nothing drives the line", frames: "42 > FF FF FF", keys: "unknown"},
		{name: "short read keeps other keys", frames: "42 > 01 00 08, 42 > 00", state: "held=KS10/K2"},
		{name: "not cleared", powerOn: true, frames: "C0 00, 88, 88", rules: "ram_not_cleared"},
		{name: "cleared", powerOn: true, frames: "C0" + times(14, "00") + ", 88"},
		{name: "SG9 in 8x7", frames: "00, C1 01, C1 01", rules: "undriven_segments"},
		{name: "SG9 in 9x7", frames: "01, C1 01"},
		{name: "anode 11x6 has no segment G", frames: "03, 40, C0 40", rules: "undriven_segments"},
		{name: "anode 11x6 has digit 7", frames: "03, 40, CC 3F"},
		{name: "cathode 11x6 has segment G", frames: "03, 60, C0 40"},
		{name: "cathode 11x6 has no digit 7", frames: "03, 60, CC 01", rules: "undriven_segments"},
		{name: "the datasheet fills before the mode", powerOn: true, frames: "80, 40, C0" + times(7, "00 03") + ", 02, 88"},
	}
	for level, duty := range []int{1, 2, 4, 10, 11, 12, 13, 14} {
		scenarios = append(scenarios, scenario{name: "duty", frames: fmt.Sprintf("%X", 0xB8+level), state: fmt.Sprintf("on=yes duty=%d/16", duty)})
	}
	for n := 1; n <= 10; n++ {
		for k := 1; k <= 2; k++ {
			scenarios = append(scenarios, keyScenario(n, k, 3, (n-1)/4, 2*((n-1)%4)+k-1))
		}
	}
	playAll(t, "bct72323", scenarios)
	playAll(t, "BCT72328", scenarios)
}

func keyScenario(source, line, bytes, index, bit int) scenario {
	answer := make([]byte, bytes)
	answer[index] = 1 << bit
	return scenario{name: "key", frames: fmt.Sprintf("42 > % X", answer), keys: fmt.Sprintf("KS%d/K%d", source, line)}
}

func TestMC2302(t *testing.T) {
	scenarios := []scenario{
		{name: "power-on", powerOn: true, frames: "42 > 00", state: "on=no mode=11x7 duty=1/16"},
		{name: "14x4", frames: "00, C7 3F", state: "mode=14x4"},
		{name: "13x5", frames: "01, C9 1F", state: "mode=13x5"},
		{name: "12x6 with ignored bits", frames: "0E, CB 0F", state: "mode=12x6"},
		{name: "11x7", frames: "03, CD 07", state: "mode=11x7"},
		{name: "SEG12 in 11x7", frames: "03, C1 08", rules: "undriven_segments"},
		{name: "GR5 in 14x4", frames: "00, C8 01", rules: "undriven_segments"},
		{name: "mode b4", frames: "03, 10", state: "mode=11x7", rules: "reserved_command"},
		{name: "b3 is no test mode", frames: "48, 50, 60", rules: "reserved_command reserved_command reserved_command"},
		{name: "unused key bits", frames: "46 > C0 C0 C0 C0 C0 F8"},
		{name: "five bytes", frames: "42 > 00 00 00 00 20", keys: "KS10/K3"},
		{name: "seven bytes", frames: "42 >" + times(7, "00"), rules: "key_read_too_long"},
		{name: "scan runs with the display off", frames: "03, 8F, 02, 42 > 00, 80"},
	}
	for n := 1; n <= 11; n++ {
		for k := 1; k <= 3; k++ {
			scenarios = append(scenarios, keyScenario(n, k, 6, (n-1)/2, 3*((n-1)%2)+k-1))
		}
	}
	playAll(t, "mc2302", scenarios)
}

func TestOnlyAFrameThatChangesTheStateSaysSo(t *testing.T) {
	chip, _ := chipstate.Lookup("bct72323")
	machine := chipstate.NewMachine(chip, chipstate.MachineOptions{})
	for _, step := range []struct {
		frame   string
		changes int
	}{{"40", 0}, {"C0 3F", 1}, {"C0 3F", 0}, {"8B", 1}, {"8B", 0}, {"42 > 00 00 00", 0}, {"60", 1}} {
		if got := len(machine.Apply(frameOf(t, chip, step.frame)).Changed); got != step.changes {
			t.Errorf("%s reports %d changes, want %d", step.frame, got, step.changes)
		}
	}
}

func Example() {
	chip, _ := chipstate.Lookup("bct72323")
	machine := chipstate.NewMachine(chip, chipstate.MachineOptions{})
	meaning := machine.Apply(&logic.Frame{Write: []byte{0x8B}, Ending: logic.Stop})
	fmt.Println(meaning.Commands[0].Text)
	// Output: on, brightness 4 of 8 (10/16)
}
