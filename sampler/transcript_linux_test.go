package sampler

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/ledscope/ledscope/internal/corpus"
	"github.com/ledscope/ledscope/internal/fakedevice"
	"github.com/ledscope/ledscope/logic"
)

// transcript is a talk with the Arduino firmware in a simulator. Its player
// answers only to the very bytes that the firmware got.
func transcript(t *testing.T, name string) fakedevice.Transcript {
	return fakedevice.ReadTranscript(t, corpus.Path(t, "samplers/agla-"+name+".txt"))
}

// words reads a MAX7219's bus: CLK on D0, DIN on D1, LOAD on D2. It lists those of 16 bits.
func words(samples []uint32) string {
	var whole []string
	word, bits := uint32(0), 0
	for i := 1; i < len(samples); i++ {
		switch rose := samples[i] &^ samples[i-1]; {
		case rose&4 != 0 && bits == 16:
			whole = append(whole, fmt.Sprintf("%04x", word))
			fallthrough
		case rose&4 != 0:
			word, bits = 0, 0
		case rose&1 != 0:
			word, bits = word<<1|samples[i]>>1&1, bits+1
		}
	}
	return strings.Join(whole, " ")
}

// steps names a counter's first and last value, if it rises by ones until it stops.
func steps(samples []uint32) string {
	values := slices.DeleteFunc(slices.Compact(slices.Clone(samples)), func(v uint32) bool { return v == 0 })
	for i, v := range values {
		if v != values[0]+uint32(i) {
			return fmt.Sprintf("%x", values)
		}
	}
	return fmt.Sprintf("%x to %x", values[0], values[len(values)-1])
}

func TestTranscriptsReplay(t *testing.T) {
	t.Parallel()
	type test struct {
		rate logic.Rate
		want string
	}
	fakedevice.Together(t, map[string]test{
		"plain-counter":       {1e6, "20 to 35"},
		"sigrok-counter":      {1e6, "33 to 3f"},
		"plain-max7219-2mhz":  {2e6, "0c01 09ff"},
		"sigrok-max7219-2mhz": {2e6, "0c01 09ff"},
		"plain-max7219-1mhz":  {1e6, "0c01 09ff 0a08 0b07 0105"},
		"sigrok-max7219-1mhz": {1e6, "09ff 0a08 0b07 0105"},
	}, func(t *testing.T, tc test) {
		_, name, _ := strings.Cut(t.Name(), "/")
		opts, read := Options{Protocol: SUMP, Channels: 6, Rate: tc.rate, Samples: 1024, Trigger: Trigger{Mask: 4}}, words
		if strings.HasSuffix(name, "counter") {
			opts.Samples, opts.Trigger, read = 64, Trigger{0x20, 0x20}, steps
		}
		if strings.HasPrefix(name, "plain") {
			opts.Order = OldestFirst
		}
		c := capture(t, transcript(t, name), opts)
		if got := read(c.blocks[0]); got != tc.want || len(c.blocks[0]) != int(opts.Samples) {
			t.Errorf("%d samples with %s", len(c.blocks[0]), got)
		}
		if info := c.Info(); c.Name() != "AGLAv0" || len(info.Channels) != 6 || (info.TimingDoubt == "") != (tc.rate == 2e6) {
			t.Errorf("%s: %+v", c.Name(), info)
		}
	})
}

func TestTheFirmwaresFaultsAreNotProvoked(t *testing.T) {
	t.Parallel()
	fakedevice.Together(t, map[string]logic.Rate{"sigrok-bad-trigger": 200e3, "sigrok-stray-arm": 2e6}, func(t *testing.T, rate logic.Rate) {
		_, name, _ := strings.Cut(t.Name(), "/")
		c, err := open(t, transcript(t, name), Options{Protocol: SUMP, Channels: 6, Rate: rate, Samples: 64, Trigger: Trigger{0x20, 0x20}})
		if err != nil {
			t.Fatal(err)
		}
		for !strings.HasSuffix(c.port.Heard(), unhex("82 3A000000 01")) {
			if changes, err := c.Next(); len(changes) > 0 || err != nil {
				t.Fatal(changes, err)
			}
		}
		heard := c.port.Heard()
		if triggered := strings.Contains(heard, "\xC0\x20"); triggered != (rate == 2e6) || strings.Contains(heard, "\xC6") {
			t.Errorf("the device heard % X", heard)
		}
	})
}

func TestIDIsRetriedThroughTheBootloader(t *testing.T) {
	t.Parallel()
	if _, err := open(t, transcript(t, "sigrok-boot"), Options{Channels: 6, Protocol: SUMP}); err != nil {
		t.Fatal(err)
	}
}
