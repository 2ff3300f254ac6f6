package chipstate_test

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/ledscope/ledscope/chipstate"
)

func TestRelatives(t *testing.T) {
	playAll(t, "", []scenario{
		{name: "modes 0 and 1 are undefined", chip: "pt6961", frames: "01, 02", rules: "reserved_command", state: "mode=12x6"},
		{name: "there is no SEG11", chip: "tm1628", frames: "00, 40, C0 00 38, C1 04", rules: "undriven_segments", state: "mode=13x4"},
		{name: "Titan wants spare bits 0", chip: "tm1668", frames: "60, B9", rules: "spare_bits spare_bits", state: "on=yes duty=2/16"},
		{name: "Princeton ignores them", chip: "pt6964", frames: "60, B9", state: "on=yes"},
		{name: "keys", chip: "tm1628", frames: "42 > 02 00 00 00 08", keys: "KS1/K2 KS10/K1"},
		{name: "keys", chip: "tm1618", frames: "42 > 10 00 02", keys: "KS2/K2 KS5/K2"},
		{name: "K3 comes first", chip: "tm1638", frames: "42 > 01 00 00 40", keys: "KS1/K3 KS8/K1"},
		{name: "no mode command", chip: "tm1638", frames: "03, 40, CF 01", rules: "reserved_command", state: "mode=10x8"},
		{name: "twelve bytes and no keys", chip: "tm1620", frames: "02, CC, 42 > 00", rules: "address_out_of_range read_unsupported", state: "mode=8x6"},
		{name: "sixteen segments", chip: "tm1629a", frames: "40, CE FF FF", state: "mode=16x8"},
		{name: "three bytes to a grid", chip: "pt6311", frames: "05, 40, C0 FF FF 0F, 0F, 8F", rules: "undriven_segments", state: "mode=12x16 ram=FFFF0F??"},
		{name: "LEDs and switches", chip: "pt6311", frames: "41 EA, 43 > 09, 42 > 00 00 00 00 00 80", state: "leds=135 switches=14", keys: "KS12/K4"},
		{name: "four LEDs", chip: "µPD16312", frames: "03, 41 00, 40, D5, D6", rules: "address_out_of_range", state: "leds=1234 mode=15x7"},

		{name: "one key as a code", chip: "tm1637", frames: "42 > E8", keys: "KS8/K2"},
		{name: "no key", chip: "tm1637", frames: "42 > F7, 42 > FF", state: "held="},
		{name: "a NACK loses the rest", chip: "tm1637", frames: "40, C0 01 02- 03 restart", rules: "data_nack missing_stop", state: "ram=01????"},
		{name: "sixteen grids", chip: "tm1640", frames: "40, CF 01 02", rules: "ram_overflow"},
		{name: "level 0 is the brightest", chip: "tm1650", frames: "48 09, 6A 5B", state: "on=yes duty=8/8 mode=7x4 ram=??5B"},
		{name: "standby", chip: "tm1650", frames: "48 35", state: "on=no duty=3/8 standby=on"},
		{name: "keys", chip: "tm1650", frames: "48 01, 4F > 5D", keys: "DIG2/KI4"},
		{name: "two keys at once", chip: "tm1650", frames: "49 > 7F", keys: "DIG4/KI1 DIG4/KI2"},
		{name: "released", chip: "tm1650", frames: "48 00, 49 > 2E, 48 83", rules: "key_scan_stopped reserved_command", state: "held="},

		{name: "no sleep command", chip: "pcf8576", frames: "70 D8 68", rules: "reserved_command", state: "power_saving=on"},
		{name: "32 segments", chip: "pcf8562", frames: "70 C8 20", rules: "address_out_of_range"},
		{name: "start-up", chip: "ht16k33", powerOn: true, frames: "E2 81, E2 21, E2 0F 11 22, E2 83, E2 E3",
			rules: "ineffective_command ram_not_cleared", state: "device=71 on=yes blink=2Hz duty=4/16 ram=22??"},
		{name: "keys", chip: "ht16k33", frames: "E0 40 restart, E1 > 01 10 00 00 80 00-", keys: "KS0/K1 KS0/K13 KS2/K8"},
		{name: "standby", chip: "ht16k33", frames: "E0 81, E0 A1, E0 20", state: "on=no mode=15x8"},
	})
}

func TestLimitsOfTheRelatives(t *testing.T) {
	for _, c := range []struct{ chip, id, bounds, borrowed string }{
		{"pt6961", "clk_low", ">= 400 ns", ""},
		{"pt6312", "stb_high", ">= 1 us", "PT6311"},
		{"upd16312", "stb_high", ">= 1 us", "PT6311"},
		{"tm1628", "read_wait", ">= 2 us", ""},
		{"tm1668", "clk_high", ">= 500 ns", "TM1628"},
		{"tm1638", "clk_period", ">= 1 us", ""},
		{"tm1637", "clk_period", ">= 2 us", ""},
		{"tm1650", "data_hold", ">= 10 ns", ""},
		{"pcf8576", "stop_setup", ">= 4 us", ""},
		{"pcf8576c", "clk_period", ">= 10 us", "PCF8576"},
		{"pcf8576d", "clk_period", ">= 2.5 us", ""},
		{"pcf85176", "clk_low", ">= 1.3 us", "i2c-fast"},
		{"pcf8562", "clk_period", ">= 2.5 us", "PCF8576D"},
		{"ht16k33", "bus_free", ">= 1.3 us", ""},
		{"i2c-fast-plus", "data_setup", ">= 50 ns", ""},
	} {
		chip, err := chipstate.Lookup(c.chip)
		if err != nil {
			t.Fatal(err)
		}
		i := slices.IndexFunc(chip.Limits, func(l chipstate.Limit) bool { return l.ID == c.id })
		if i < 0 || chip.Limits[i].Bounds.String() != c.bounds || chip.Limits[i].Borrowed != c.borrowed {
			t.Errorf("%+v: got %+v", c, chip.Limits[max(i, 0)])
		}
	}
}

func TestMistakesInAChipFileNameTheirLine(t *testing.T) {
	for text, want := range map[string]string{
		"extends = 'tm1682'": `:2: unknown chip "tm1682"; did you mean`,
		"extends = 'tm1628'\n[limits]\nclk_lwo = { min = '1us' }": `:4: the fourwire bus has no parameter "clk_lwo"; did you mean "clk_low"`,
		"extends = 'tm1628'\n[strobe]\nram_bytes = 99":            `:4: ram_bytes is 99`,
		"extends = 'tm1628'\n[limits]\nclk_low = { min = 400 }":   `:4: this value is of the wrong kind`,
	} {
		path := filepath.Join(t.TempDir(), "chip.toml")
		if err := os.WriteFile(path, []byte("name = 'mine'\n"+text), 0o644); err != nil {
			t.Fatal(err)
		}
		if _, err := chipstate.Load(path); err == nil || !strings.Contains(err.Error(), "chip.toml"+want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}
