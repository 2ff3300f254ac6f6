package fourwire_test

import (
	"errors"
	"fmt"
	"slices"
	"testing"

	"github.com/ledscope/ledscope/decode/fourwire"
	"github.com/ledscope/ledscope/internal/wave"
	"github.com/ledscope/ledscope/logic"
)

func decode(t *testing.T, output fourwire.Output, changes []logic.Change) (frames []string, intervals []logic.Interval) {
	t.Helper()
	meter := &logic.Meter{Report: func(iv logic.Interval) { intervals = append(intervals, iv) }}
	err := fourwire.New(output, meter, func(f *logic.Frame) error {
		text := fmt.Sprintf("[% X|% X]+%d %s", f.Write, f.Read, f.ExtraBits, f.Ending)
		if f.Partial {
			text += " partial"
		}
		frames = append(frames, text)
		return nil
	}).Feed(changes)
	if err != nil {
		t.Fatal(err)
	}
	return frames, intervals
}

func expect(t *testing.T, got []string, want ...string) {
	t.Helper()
	if !slices.Equal(got, want) {
		t.Errorf("frames are %q, want %q", got, want)
	}
}

func TestWiringsAndIdleLevels(t *testing.T) {
	for output, lines := range map[fourwire.Output][]string{fourwire.Shared: {"DIO"}, fourwire.Separate: {"DIN", "DOUT"}} {
		for _, idleLow := range []bool{false, true} {
			bus := wave.NewStrobe(lines...)
			if idleLow {
				bus.IdleLow()
			}
			bus.Write(0xC0, 0x42, 0x80)
			bus.Read(0x46, 0x01, 0xA5)
			bus.Frame([]byte{0xC2, 0xFF}, nil, 11)
			bus.Write()
			frames, _ := decode(t, output, bus.Changes())
			expect(t, frames, "[C0 42 80|]+0 stop", "[46|01 A5]+0 stop", "[C2|]+3 stop", "[|]+0 stop")
		}
	}
}

func TestClockIsIgnoredWhileStrobeIsHigh(t *testing.T) {
	bus := wave.NewStrobe("DIO")
	bus.IdleLow()
	bus.Clock(wave.CLK, 0, bus.Now-logic.Microsecond, 10*logic.Nanosecond, 10*logic.Nanosecond)
	bus.Write(0x8F)
	frames, intervals := decode(t, fourwire.Shared, bus.Changes())
	expect(t, frames, "[8F|]+0 stop")
	for _, iv := range intervals {
		if iv.Length < logic.Microsecond {
			t.Errorf("%v of %v was measured outside the frame", iv.Param, iv.Length)
		}
	}
}

func TestCaptureThatStartsAndEndsInsideFrames(t *testing.T) {
	bus := wave.NewStrobe("DIO")
	start := bus.Now + bus.Timing.StbToClk + 5*(bus.Timing.High+bus.Timing.Low) // at the sixth fall
	bus.Write(0xC0, 0x3F, 0x06)
	end := bus.Now + bus.Timing.StbToClk + 10*(bus.Timing.High+bus.Timing.Low)
	bus.Write(0xC2, 0x5B)
	changes := slices.DeleteFunc(bus.Changes(), func(c logic.Change) bool { return c.At < start || c.At > end })
	changes[0].Kind, changes[len(changes)-1].Kind = logic.Begin, logic.End

	frames, intervals := decode(t, fourwire.Shared, changes)
	expect(t, frames, "[3F 06|]+3 stop partial", "[C2|]+2 cut")
	if slices.ContainsFunc(intervals, func(iv logic.Interval) bool { return iv.Start == start }) {
		t.Error("an interval was measured from the start of the capture")
	}
}

func TestClockRiseInTheSampleWhereStrobeRises(t *testing.T) {
	bus := wave.NewStrobe("DIO")
	bus.Timing.ClkToStb = 0
	bus.Write(0x8F)                       // the eighth bit
	bus.Frame([]byte{0x40, 0xFF}, nil, 9) // a return to idle
	frames, _ := decode(t, fourwire.Shared, bus.Changes())
	expect(t, frames, "[8F|]+0 stop", "[40|]+0 stop")
}

func TestEndlessFrameIsRefused(t *testing.T) {
	d := fourwire.New(fourwire.Shared, &logic.Meter{}, func(*logic.Frame) error { return nil })
	err := d.Feed([]logic.Change{{Levels: fourwire.STB, Kind: logic.Begin}, {At: 1}})
	batch := make([]logic.Change, 4096)
	for at := logic.Time(2); err == nil && at < 20*logic.MaxFrameBytes; err = d.Feed(batch) {
		for i := range batch {
			batch[i], at = logic.Change{At: at, Levels: fourwire.CLK * logic.Levels(at&1)}, at+1
		}
	}
	if !errors.Is(err, logic.LongFrameError{Start: 1}) {
		t.Errorf("the error is %v", err)
	}
}

func Example() {
	bus := wave.NewStrobe("DIO")
	bus.Read(0x42, 0x04, 0x00, 0x00)
	decoder := fourwire.New(fourwire.Shared, &logic.Meter{}, func(f *logic.Frame) error {
		fmt.Printf("% X > % X\n", f.Write, f.Read)
		return nil
	})
	if err := decoder.Feed(bus.Changes()); err != nil {
		fmt.Println(err)
	}
	// Output: 42 > 04 00 00
}
