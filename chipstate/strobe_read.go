package chipstate

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/ledscope/ledscope/logic"
)

func (m *strobeModel) readKeys(f *logic.Frame) {
	matrix := &m.chip.keys
	m.out.KeyRead = matrix.bytes() > 0 && (len(f.Read) > 0 || f.ExtraBits > 0)
	switch {
	case matrix.bytes() == 0:
		m.out.command("read-keys", fixed("this chip has no keys"))
		m.out.finding(readUnsupported, fixed("the host asked to read keys, but this chip has no key pins; what it sends is undefined"))
		return
	case len(f.Read) == 0:
		m.out.command("read-keys", fixed("read mode set; no key byte read"))
		return
	}
	if doubt := matrix.doubt(f); doubt != "" {
		m.out.command("read-keys", fixed(doubt))
	} else {
		set, covered := matrix.unpack(f.Read)
		m.out.Keys, m.out.KeysKnown = set&matrix.wired, true
		m.keys = m.keys&^covered | m.out.Keys
		m.out.command("read-keys", func() string { return matrix.describeRead(m.out.Keys, len(f.Read)) })
	}
	if len(f.Read) > matrix.bytes() {
		m.out.finding(keyReadTooLong, func() string {
			return fmt.Sprintf("%d bytes were read, but the chip has %s; the rest is undefined and is ignored", len(f.Read), count(matrix.bytes(), "key byte"))
		})
	}
	if m.chip.ScanNeedsDisplayOn && m.scan == No {
		m.out.keyScanStopped()
	}
}

func (r *recorder) keyScanStopped() {
	r.finding(keyScanStopped, fixed("keys were read while the scan is stopped; the chip sends stale data until a display-on command starts it"))
}

// writeLEDs sets the LED port of a VFD driver, on which a 0 lights.
func (m *strobeModel) writeLEDs(data []byte) {
	if len(data) == 0 {
		m.out.command("write-leds", fixed("LED port mode set; no byte sent"))
		return
	}
	m.leds = pinsSet(^data[len(data)-1], m.chip.LEDs)
	m.out.command("write-leds", func() string { return "LEDs lit: " + m.leds })
	if len(data) > 1 {
		m.out.finding(unexpectedData, fixed("the LED port takes one byte; the last one sent is taken as stored"))
	}
}

func (m *strobeModel) readSwitches(f *logic.Frame) {
	unanswered := len(f.Read) > 0 && f.Read[0] == 0xFF // the spare bits read 0
	if len(f.Read) == 0 || f.ReadUnseen || unanswered {
		m.out.command("read-switches", fixed("switches unknown: no answer is to be seen"))
		return
	}
	m.switches = pinsSet(f.Read[0], m.chip.Switches)
	m.out.command("read-switches", func() string { return "switches high: " + m.switches })
}

// pinsSet numbers the set bits among the lowest n from 1, as "1 3" or "none".
func pinsSet(value byte, n int) string {
	var numbers []string
	for bit := range n {
		if value>>bit&1 != 0 {
			numbers = append(numbers, strconv.Itoa(bit+1))
		}
	}
	return pick(numbers == nil, "none", strings.Join(numbers, " "))
}

// acknowledged returns a two-wire frame as far as the chip took it.
func (m *strobeModel) acknowledged(f *logic.Frame) *logic.Frame {
	for i := range f.Write {
		if !acked(f, i) {
			m.out.dataNack("byte", f.Write[i])
			taken := *f
			taken.Write, taken.Read = f.Write[:i], nil
			return &taken
		}
	}
	return f
}
