package fakedevice

import (
	"bufio"
	"encoding/binary"
	"io"
	"slices"
	"strings"
)

// SUMP is a device that speaks the Openbench Logic Sniffer protocol.
type SUMP struct {
	// Without a Name it has no metadata.
	Name                      string
	Channels, Memory, MaxRate uint32
	// Signal is on the pins, from its start each time the device is armed. Its last sample holds.
	Signal []uint32
	// Blocks, if not 0, is how many it captures before it falls silent.
	Blocks int
	// Spoil may change the bytes of the n-th block, counted from 0.
	Spoil func(n int, block []byte) []byte

	// BootIDs is how many ID requests it misses while it prints BootText.
	BootIDs  int
	BootText string

	LittleEndian bool // metadata
	OldestFirst  bool
	NoPreTrigger bool
	AddsCR       bool // ahead of each 0A in a block
	LeavesMode   bool // after a reset or a block it heeds nothing but an ID request
	SwallowsFour bool // bytes after an unknown opcode
}

// sumpState holds the long commands' arguments, by opcode.
type sumpState map[byte]uint32

// Serve implements Firmware.
func (d SUMP) Serve(in *bufio.Reader, out io.Writer) {
	state, blocks, inMode := sumpState{}, 0, false
	for op, err := in.ReadByte(); err == nil; op, err = in.ReadByte() {
		switch {
		case op == 0x02 && d.BootIDs > 0:
			d.BootIDs--
			say(out, d.BootText)
		case op == 0x02:
			inMode = true
			say(out, "1ALS")
		case op == 0x00:
			inMode = false
			clear(state)
		case op >= 0x80 || d.SwallowsFour && op > 0x04:
			var argument [4]byte
			_, _ = io.ReadFull(in, argument[:])
			state[op] = binary.LittleEndian.Uint32(argument[:])
		case d.LeavesMode && !inMode:
		case op == 0x04 && d.Name != "":
			say(out, d.metadata())
		case op == 0x01 && (d.Blocks == 0 || blocks < d.Blocks):
			block := d.capture(state)
			if d.Spoil != nil {
				block = d.Spoil(blocks, block)
			}
			if d.AddsCR {
				block = []byte(strings.ReplaceAll(string(block), "\n", "\r\n"))
			}
			say(out, string(block))
			blocks, inMode = blocks+1, false
		}
	}
}

func (d SUMP) metadata() string {
	var order binary.AppendByteOrder = binary.BigEndian
	if d.LittleEndian {
		order = binary.LittleEndian
	}
	data := []byte("\x01" + d.Name + "\x00\x021.0\x00")
	data = order.AppendUint32(append(data, 0x21), d.Memory)
	data = order.AppendUint32(append(data, 0x23), d.MaxRate)
	return string(append(data, 0x40, byte(d.Channels), 0x41, 2, 0x00))
}

func (d SUMP) pins(i int) uint32 { return d.Signal[min(max(i, 0), len(d.Signal)-1)] }

// trigger returns the sample at which the starting stage matches, or -1 for never.
func (d SUMP) trigger(state sumpState) int {
	at := 0
	for op := byte(0xC0); op <= 0xCC; op += 4 {
		for (d.pins(at)^state[op+1])&state[op] != 0 {
			if at++; at >= len(d.Signal) {
				return -1
			}
		}
		if at += int(uint16(state[op+2])); state[op+2]>>24&8 != 0 {
			return at
		}
	}
	return -1
}

func (d SUMP) capture(state sumpState) []byte {
	read, delay := state[0x81]&0xFFFF, state[0x81]>>16
	if d.Memory > 262144 {
		read, delay = state[0x84], state[0x83]
	}
	first := d.trigger(state)
	if first < 0 {
		return nil
	}
	if !d.NoPreTrigger {
		first -= 4 * int(read-delay)
	}
	samples := make([]uint32, 4*(read+1))
	for i := range samples {
		samples[i] = d.pins(first + i)
	}
	if !d.OldestFirst {
		slices.Reverse(samples)
	}
	var block []byte
	for _, sample := range samples {
		for group := range 4 {
			if state[0x82]>>(2+group)&1 == 0 {
				block = append(block, byte(sample>>(8*group)))
			}
		}
	}
	return block
}
