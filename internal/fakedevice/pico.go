package fakedevice

import (
	"bufio"
	"cmp"
	"fmt"
	"io"
	"math/bits"
	"strconv"
	"strings"
	"sync"
	"time"
)

// Pico is a Raspberry Pi Pico with the sigrok-pico firmware. It starts with
// every channel enabled, as another program may have left it.
type Pico struct {
	// ID replaces the usual answer to "i".
	ID string
	// Signal is on the pins. Its last sample holds, unless it is to Loop.
	Signal []uint32
	Loop   bool
	// Remark follows the acknowledgement of the rate.
	Remark string
	// Refuses is the letter of a command that gets no acknowledgement.
	Refuses string

	// The faults. Instead, if not nil, is all that follows the Signal's buffers.
	Instead *string
	Lost    int // bytes that the count includes but that were never sent
	NoCount bool
}

const (
	picoHalfBuffer = 4096 // samples
	picoIdlePause  = 5 * time.Millisecond
)

type picoState struct {
	analog, digital uint32 // the enabled channels
	limit           int
}

// Serve implements Firmware.
func (d Pico) Serve(in *bufio.Reader, out io.Writer) {
	state, line := picoState{analog: 1<<3 - 1, digital: 1<<21 - 1}, ""
	var sending sync.WaitGroup
	stop := func() {}
	defer func() { stop(); sending.Wait() }()
	for c, err := in.ReadByte(); err == nil; c, err = in.ReadByte() {
		switch {
		case c == '+':
			stop()
		case c == '*':
			line = ""
		case c != '\n':
			line += string(rune(c))
		case line == "F" || line == "C":
			run, stopped := state, make(chan struct{})
			if line == "C" {
				run.limit = 0
			}
			line, stop = "", sync.OnceFunc(func() { close(stopped) })
			sending.Go(func() { d.send(out, run, stopped) })
		default:
			say(out, d.answer(line, &state))
			line = ""
		}
	}
}

func (d Pico) answer(line string, state *picoState) string {
	if line == "i" {
		return cmp.Or(d.ID, "SRPICO,A031D21,02")
	} else if len(line) < 2 || line[:1] == d.Refuses {
		return ""
	}
	number, _ := strconv.Atoi(line[1:])
	switch mask := map[byte]*uint32{'A': &state.analog, 'D': &state.digital}[line[0]]; {
	case mask != nil:
		channel, _ := strconv.Atoi(line[2:])
		*mask = *mask&^(1<<channel) | uint32(line[1]-'0')<<channel
		return "*"
	case line[0] == 'L' && number > 0:
		state.limit = max((number+3)/4*4, 16)
		return "*"
	case line[0] == 'R' && number >= 5000 && number <= 120e6:
		return "*" + d.Remark
	}
	return ""
}

func (d Pico) send(out io.Writer, state picoState, stopped <-chan struct{}) {
	if state.analog != 0 || state.digital&(state.digital+1) != 0 {
		say(out, "!!!") // these modes are not modelled, so make the test fail
		return
	}
	count, half := d.Lost, make([]uint32, 0, picoHalfBuffer)
	for at := 0; state.limit == 0 || at < state.limit; {
		var pause time.Duration
		if idle := !d.Loop && at >= len(d.Signal); idle && d.Instead != nil {
			say(out, strings.ReplaceAll(*d.Instead, "COUNT", strconv.Itoa(count)))
			return
		} else if idle {
			pause = picoIdlePause
		}
		select {
		case <-stopped:
			state.limit = -1
			continue
		case <-time.After(pause):
		}
		for half = half[:0]; len(half) < cap(half) && (state.limit == 0 || at < state.limit); at++ {
			half = append(half, d.pins(at))
		}
		data := EncodePico(half, bits.Len32(state.digital))
		count += len(data)
		say(out, string(data))
	}
	if !d.NoCount {
		say(out, fmt.Sprintf("$%d+\n", count))
	}
}

func (d Pico) pins(at int) uint32 {
	if d.Loop {
		return d.Signal[at%len(d.Signal)]
	}
	return d.Signal[min(at, len(d.Signal)-1)]
}

// EncodePico encodes one half-buffer. As in the firmware, disabled channels leak into it.
func EncodePico(samples []uint32, channels int) []byte {
	if channels <= 4 {
		return encodeD4(samples)
	}
	var data []byte
	size, run := (channels+6)/7, 0
	flush := func() {
		for ; run >= 64; run -= min(run/32, 49) * 32 {
			data = append(data, byte(78+min(run/32, 49)))
		}
		for ; run > 0; run -= min(run, 32) {
			data = append(data, byte(47+min(run, 32)))
		}
	}
	for i, sample := range samples {
		if i > 0 && sample == samples[i-1] {
			run++
			continue
		}
		flush()
		for k := range size {
			data = append(data, 0x80|byte(sample>>(7*k)))
		}
	}
	flush()
	return data
}

func encodeD4(samples []uint32) []byte {
	var data []byte
	run, last := 0, byte(0)
	eights := func() {
		for ; run >= 8; run -= min(run/8, 80) * 8 {
			data = append(data, byte(47+min(run/8, 80)))
		}
	}
	for i, sample := range samples {
		if now := byte(sample & 15); i < 8 || now != last { // the first word goes out plain
			eights()
			data, run, last = append(data, 0x80|byte(run)<<4|now), 0, now
		} else {
			run++
		}
	}
	if run > 0 {
		eights()
		// With nothing left over this is the firmware's fault: it adds eight samples.
		data = append(data, 0x80|byte(run-1)<<4|last)
	}
	return data
}
