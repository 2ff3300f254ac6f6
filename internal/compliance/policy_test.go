package compliance

import (
	"slices"
	"testing"

	"github.com/ledscope/ledscope/chipstate"
)

func TestDemand(t *testing.T) {
	for _, c := range []struct {
		override       string
		margin         float64
		id             string
		normal, saving string
	}{
		{"bus_free=1us", 20, "clk_high", ">= 4.8 us", "none"},
		{"bus_free=1us", 20, "bus_free", ">= 1.2 us", "none"},
		{"bus_free=1us", 20, "rise_time", "<= 800 ns", "none"},
		{"rise_time=2us", 0, "rise_time", "<= 2 us", "none"},
		{"clk_low<=9us", 0, "clk_low", "4.7 us to 9 us", "none"},
		{"CLK_LOW = 5us..6us", 0, "clk_low", "5 us to 6 us", "none"},
		{"clk_period=10us", 0, "clk_period", ">= 10 us", ">= 40 us"},
		{"clk_period=50us", 10, "clk_period", ">= 55 us", ">= 55 us"},
	} {
		datasheet, _ := chipstate.Lookup("bl55077")
		untouched := slices.Clone(datasheet.Limits)
		override, err := ParseOverride(c.override)
		if err != nil {
			t.Fatal(err)
		}
		chip, err := (&Policy{Margin: c.margin, Limits: []Override{override}}).Demand(datasheet)
		if err != nil {
			t.Fatal(err)
		}
		got := chip.Limits[slices.IndexFunc(chip.Limits, func(l chipstate.Limit) bool { return l.ID == c.id })]
		if got.Bounds.String() != c.normal || got.PowerSaving.String() != c.saving {
			t.Errorf("%+v: got %v, and %v in power saving", c, got.Bounds, got.PowerSaving)
		}
		if !slices.Equal(untouched, datasheet.Limits) {
			t.Error("the datasheet's own limits changed")
		}
	}
}
