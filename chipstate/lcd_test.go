package chipstate_test

import (
	"fmt"
	"strings"
	"testing"
)

func TestBL55077(t *testing.T) {
	playAll(t, "bl55077", []scenario{
		{name: "a real driver's transfer", frames: "70 CC E0 F0 E8 00" + times(20, "FF"),
			state: "device=38.0 on=yes mode=1:4 bias=1/2 power_saving=off blink=off sleep=off ram=" + strings.Repeat("F", 40)},
		{name: "normal power", frames: "70 E0 48", state: "on=yes mode=1:4 bias=1/3 power_saving=off"},
		{name: "power saving", frames: "70 E0 58", state: "power_saving=on"},
		{name: "1:4", frames: "70 C8 E0 00 A5", state: "ram=5A?"},
		{name: "the pointer lasts", frames: "70 C8 E0 00 A5, 70 48 81", state: "ram=5A18?"},
		{name: "1:3", frames: "70 CB E0 00 FF FF", state: "mode=1:3 ram=773773?"},
		{name: "1:3 leaves the gap alone", frames: "70 C8 E0 00 FF FF, 70 CB 00 00", state: "ram=88CF"},
		{name: "1:2", frames: "70 CA E0 00 9C", state: "mode=1:2 ram=1230?"},
		{name: "1:2 bank 1", frames: "70 CA FB E0 00 9C", state: "ram=48C0? bank_written=1 bank_shown=1"},
		{name: "static bank 1", frames: "70 C9 FA E0 00 81", state: "mode=static ram=40000004? bank_written=1 bank_shown=0"},
		{name: "no banks in 1:4", frames: "70 C8 FA 00 A5", state: "ram=5A", rules: "ineffective_command"},
		{name: "sleep", frames: "70 48, 70 6C", state: "on=no sleep=on"},
		{name: "sleep waits for STOP", frames: "70 48, 70 6C cut", state: "on=yes sleep=off"},
		{name: "written while asleep", frames: "70 48, 70 6C, 70 00 A5", state: "on=no ram=5A"},
		{name: "wake", frames: "70 48, 70 6C, 70 68", state: "on=yes"},
		{name: "69 is not sleep", frames: "70 48, 70 69", state: "on=yes sleep=off"},
		{name: "disabled", frames: "72 40", state: "device=39.0 on=no"},
		{name: "blink", frames: "70 C9 76", state: "blink=1Hz,alternatebanks"},
		{name: "slow blink", frames: "70 73", state: "blink=0.5Hz on= mode="},
		{name: "data with no mode is not placed", frames: "70 E0 00 A5", state: "mode= ram=???"},
		{name: "power-on is 1:4", powerOn: true, frames: "70 70 A5", state: "mode=1:4 on=no ram=5A? assumed="},
		{name: "not cleared", powerOn: true, frames: "70 48", rules: "ram_not_cleared"},
		{name: "enabled and filled at once", powerOn: true, frames: "70 48" + times(20, "00")},
		{name: "cascade", frames: "70 C8 E0 26 FF A5", state: "device=38.1 ram=5A?"},
		{name: "straddle", frames: "70 CB E0 00" + times(13, "00") + " FF, 70 4B FF", state: "device=38.1 ram=73773?"},
		{name: "counter 7 rolls over", frames: "70 C8 E7 26 FF A5", state: "device=38.7"},
		{name: "a lone chip does not wrap", frames: "70 C8 E0 00" + times(20, "00") + ", 70 00 FF-", state: "device=38.0 ram=00", rules: "data_nack"},
		{name: "overflow", frames: "70 C8 E0 26 FF FF-", state: "device=38.0 ram=??", rules: "ram_overflow data_nack"},
		{name: "lone straddle with zeros", frames: "70 CB E0 27 E0-", state: "device=38.0 ram=" + strings.Repeat("?", 39) + "7", rules: "padding_nack"},
		{name: "lone straddle loses bits", frames: "70 CB E0 27 FF-", state: "device=38.0", rules: "ram_overflow data_nack"},
		{name: "no such subaddress", frames: "70 C8 E3 00 FF-", state: "ram=??", rules: "data_nack"},
		{name: "command NACK", frames: "70 48-", state: "mode=", rules: "data_nack"},
		{name: "address NACK", frames: "70-", rules: "address_nack"},
		{name: "read", frames: "71-", rules: "read_unsupported"},
		{name: "pointer 40", frames: "70 C8 28 FF", state: "ram=??", rules: "address_out_of_range"},
		{name: "unassigned", frames: "70 7C", rules: "reserved_command"},
		{name: "dangling", frames: "70 C8", state: "on=yes", rules: "dangling_continuation"},
		{name: "cut is not dangling", frames: "70 C8 cut"},
		{name: "no stop", frames: "70 48 restart", rules: "missing_stop"},
		{name: "empty", frames: "70", rules: "empty_frame"},
		{name: "a cut byte loses the pointer", frames: "70 C8 00 A5 +3, 70 48 FF", state: "ram=???", rules: "partial_byte"},
		{name: "other devices", frames: "A0- +3 restart, 75"},
	})
}

func TestSixteenChipsKeepTheirOwnRAM(t *testing.T) {
	var frames []string
	for chip := range 16 {
		frames = append(frames, fmt.Sprintf("%X C8 %X 00 %02X", 0x70+chip/8*2, 0xE0+chip%8, chip))
	}
	states := scenario{chip: "bl55077", frames: strings.Join(frames, ",")}.play(t).States()
	if len(states) != 16 {
		t.Fatalf("%d chips, want 16", len(states))
	}
	for chip, state := range states {
		// b3 to b0 go to backplanes 0 to 3 of the second word, so they come out mirrored.
		device, ram := fmt.Sprintf("%X.%d", 0x38+chip/8, chip%8), "0"+string("084C2A6E195D3B7F"[chip])+"?"
		if state.Device != device || !strings.HasPrefix(state.RAM(), ram) {
			t.Errorf("%s holds %s, want %s to hold %s", state.Device, state.RAM(), device, ram)
		}
	}
}

func TestNoChipIsMadeUp(t *testing.T) {
	playAll(t, "bl55077", []scenario{
		{name: "a refused last byte shows no chip", frames: "70 48, 70 E3 27 F0-", rules: "data_nack", state: "device=38.0"},
		{name: "unplaced data moves the subaddress on", frames: "70 E0 00" + times(20, "11") + ", 70 C8 00 22", state: "ram=????"},
	})
}
