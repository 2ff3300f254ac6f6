package i2c_test

import (
	"fmt"
	"slices"
	"testing"

	"github.com/ledscope/ledscope/decode/i2c"
	"github.com/ledscope/ledscope/internal/wave"
	"github.com/ledscope/ledscope/logic"
)

func expect(t *testing.T, dialect i2c.Dialect, changes []logic.Change, want ...string) {
	t.Helper()
	var got []string
	err := i2c.New(dialect, &logic.Meter{}, func(f *logic.Frame) error {
		text := fmt.Sprintf("[% X|% X]%v+%d %s", f.Write, f.Read, f.Acks, f.ExtraBits, f.Ending)
		if f.HasAddress {
			text = fmt.Sprintf("%02X %s", f.Address, text)
		}
		if f.Partial {
			text = "partial " + string(f.Ending)
		}
		got = append(got, text)
		return nil
	}).Feed(changes)
	if err != nil || !slices.Equal(got, want) {
		t.Errorf("frames are %q (%v), want %q", got, err, want)
	}
}

func TestWriteThenReadWithAStretchedClock(t *testing.T) {
	bus := wave.NewI2C()
	bus.Start()
	bus.Bytes("AA", 0xD0, 0x07)
	bus.Start()
	bus.Bytes("A", 0xD1)
	bus.Wait(50 * logic.Millisecond)
	bus.Bytes("AN", 0x30, 0x35)
	bus.Stop()
	expect(t, i2c.Dialect{}, bus.Changes(), "68 [07|][true true]+0 restart", "68 [|30 35][true true false]+0 stop")
}

func TestStartAndStopAreSeenAfterAnyBit(t *testing.T) {
	for bits := range 8 {
		bus := wave.NewI2C()
		bus.Start()
		bus.Bits(0xA5, bits)
		bus.Start()
		bus.Bytes("A", 0x70)
		bus.Bits(0x5A, bits)
		bus.Stop()
		bus.Write(0x72, 0x48)
		expect(t, i2c.Dialect{}, bus.Changes(),
			fmt.Sprintf("[|][]+%d restart", bits), fmt.Sprintf("38 [|][true]+%d stop", bits), "39 [48|][true true]+0 stop")
	}
}

func TestDataThatChangesInTheClocksSample(t *testing.T) {
	for _, setup := range []logic.Time{0, wave.RelaxedI2C.Low} { // with the rise, then with the fall
		bus := wave.NewI2C()
		bus.Timing.Setup = setup
		bus.Write(0xAA, 0x55)
		expect(t, i2c.Dialect{}, bus.Changes(), "55 [55|][true true]+0 stop")
	}
}

func TestCaptureThatStartsAndEndsInsideFrames(t *testing.T) {
	bus := wave.NewI2C()
	bus.Write(0x70, 0x48)
	bus.Start()
	bus.Bytes("A", 0x70)
	bus.Bits(0xE0, 8)
	changes := bus.Changes()[8:]
	changes[0].Kind = logic.Begin
	expect(t, i2c.Dialect{}, changes, "partial stop", "38 [E0|][true]+0 cut")
}

func TestTwoWireDialect(t *testing.T) {
	bus := wave.NewI2C()
	bus.Start()
	bus.Bits(0b0000_0011, 8)
	bus.Bits(0b1111_1100, 8)
	bus.Stop()
	expect(t, i2c.Dialect{LSBFirst: true, NoAddress: true, NoAck: true}, bus.Changes(), "[C0 3F|][]+0 stop")
}

func Example() {
	bus := wave.NewI2C()
	bus.Write(0x70, 0xC8, 0x60)
	decoder := i2c.New(i2c.Dialect{}, &logic.Meter{}, func(f *logic.Frame) error {
		fmt.Printf("to %02X: % X, %s\n", f.Address, f.Write, f.Ending)
		return nil
	})
	if err := decoder.Feed(bus.Changes()); err != nil {
		fmt.Println(err)
	}
	// Output: to 38: C8 60, stop
}
