package logic_test

import (
	"fmt"
	"testing"

	"github.com/ledscope/ledscope/logic"
)

func TestParseRate(t *testing.T) {
	for _, text := range []string{"24MHz", "24 mhz", "24M", "24e6", "24000000", "24000 kHz", "0.024GHz", "24 MS/s", "24,0 MHz", "24_000_000"} {
		if rate, err := logic.ParseRate(text); rate != 24_000_000 || err != nil {
			t.Errorf("%q gives %d, %v", text, rate, err)
		}
	}
	for _, text := range []string{"", "fast", "0", "-1MHz", "24 us", "1e30", "24,000", "1.2.3M", "NaN"} {
		if rate, err := logic.ParseRate(text); err == nil {
			t.Errorf("%q gives %d, want an error", text, rate)
		}
	}
}

func TestParseTime(t *testing.T) {
	for _, text := range []string{"1.5us", "1.5µs", "1.5 μs", "1500NS", "1.5e-6s", "0,0015 ms", "+1500000ps"} {
		if got, err := logic.ParseTime(text); got != 1_500_000 || err != nil {
			t.Errorf("%q gives %d, %v", text, got, err)
		}
	}
	for _, text := range []string{"", "15", "1.5 MHz", "3000h", "1,500us", "us"} {
		if got, err := logic.ParseTime(text); err == nil {
			t.Errorf("%q gives %d, want an error", text, got)
		}
	}
}

func TestSampleTimesNeitherDriftNorOverflow(t *testing.T) {
	rate := 24 * logic.Megahertz
	const day = 86400
	if got, ok := rate.At(100 * day * 24_000_000); !ok || got != 100*day*logic.Second {
		t.Errorf("100 days of samples end at %d, %v", got, ok)
	}
	if _, ok := rate.At(107 * day * 24_000_000); ok {
		t.Error("107 days fit")
	}
	if index := rate.Index(100*day*logic.Second + 41667); index != 100*day*24_000_000+1 {
		t.Errorf("the index is %d", index)
	}
}

func Example() {
	rate, _ := logic.ParseRate("24 MHz")
	third, _ := rate.At(3)
	fmt.Println(rate.Period(), third)
	// Output: 41.667 ns 125 ns
}
