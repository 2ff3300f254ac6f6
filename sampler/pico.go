package sampler

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"math"
	"strconv"
	"sync/atomic"
	"time"

	"github.com/ledscope/ledscope/logic"
)

// The sigrok-pico commands, as libsigrok's raspberrypi-pico driver sends them.
const (
	picoStop       = "+"
	picoReset      = "*"
	picoFixed      = "F\n"
	picoContinuous = "C\n"
	picoAck        = '*'
	picoVersion    = "02"
)

const (
	slowestPico = 5 * logic.Kilohertz
	fastestPico = 120 * logic.Megahertz
	// picoBurst is about how many samples an RP2040 gathers before it sends any.
	picoBurst = 220_000
	// longestFixed fits the firmware's signed 32-bit count.
	longestFixed = math.MaxInt32 &^ 7
)

// pico is a sigrok-pico device that is set up.
type pico struct {
	link     *link
	channels int
	limit    int64 // samples
	start    string
	patience time.Duration // the longest silence of a device that works
	deadline time.Duration // for a device that delivers more slowly than it samples
}

func checkPicoRate(rate logic.Rate) error {
	if rate < slowestPico || rate > fastestPico {
		return fmt.Errorf("sigrok-pico cannot sample at %v; pass a --samplerate from %v to %v", rate, slowestPico, fastestPico)
	}
	return nil
}

// newPico takes the submatches of the device's ID.
func newPico(ctx context.Context, l *link, opts Options, id []string, a *about) (driver, error) {
	analog, _ := strconv.Atoi(id[1])
	digital, _ := strconv.Atoi(id[2])
	a.name, a.channels, a.rate = "sigrok-pico", opts.Channels, opts.Rate
	if id[3] != picoVersion {
		return nil, fmt.Errorf("this sigrok-pico firmware speaks version %s of the protocol, not %s; load a current release", id[3], picoVersion)
	} else if opts.Channels > digital {
		return nil, errTooFewChannels(a.name, digital, opts.Channels)
	} else if err := checkPicoRate(opts.Rate); err != nil {
		return nil, err
	}

	// A duration is counted in samples, so that none of it is left behind in the device.
	p := &pico{link: l, channels: opts.Channels, start: picoFixed}
	if p.limit = max(opts.Rate.Index(logic.Time(opts.Duration)*logic.Nanosecond), 1); opts.Samples > 0 {
		p.limit = min(p.limit, opts.Samples)
	}
	if p.limit > longestFixed {
		p.start = picoContinuous
	}
	burst := time.Duration(min(p.limit, picoBurst)) * time.Second / time.Duration(opts.Rate)
	if p.patience = 3*burst + replyTime; burst > replyTime { // an RP2350 has more memory to fill
		a.note("at this rate the device sends its samples about every %v", burst.Round(time.Second))
	}
	p.deadline = opts.Duration + opts.Duration/100 + burst + replyTime
	if opts.Order != "" {
		a.note("--sample-order is for SUMP devices, and is ignored")
	}

	if err := p.configure(ctx, analog, digital, opts.Rate); err != nil {
		return nil, err
	}
	remark, err := l.rest(ctx, settleTime)
	if remark = bytes.TrimSpace(remark); len(remark) > 0 {
		a.note("about this rate the device says %+q", remark[:min(len(remark), 200)])
	}
	return p, err
}

// configure sets every channel, since the device remembers the last user's.
func (p *pico) configure(ctx context.Context, analog, digital int, rate logic.Rate) error {
	var commands []string
	for i := range analog {
		commands = append(commands, fmt.Sprintf("A0%d", i))
	}
	for i := range digital {
		enable := 0
		if i < p.channels {
			enable = 1
		}
		commands = append(commands, fmt.Sprintf("D%d%d", enable, i))
	}
	const fewest, word = 16, 8 // the firmware packs whole words of samples
	count := max((min(p.limit, longestFixed)+word-1)/word*word, fewest)
	for _, command := range append(commands, fmt.Sprintf("L%d", count), fmt.Sprintf("R%d", rate)) {
		if err := p.link.send(0, command+"\n"); err != nil {
			return err
		}
		// A repeated ID may come first. Taking one byte at a time leaves a remark on the rate in the queue.
		const mostSkipped = 256
		for skipped := 0; ; skipped++ {
			got, err := p.link.receiveUpTo(ctx, 1, replyTime)
			if err != nil {
				return err
			}
			if len(got.data) == 0 || skipped == mostSkipped {
				return fmt.Errorf("the device did not accept the setting %s; unplug it and plug it in again", command)
			} else if got.data[0] == picoAck {
				break
			}
		}
	}
	return nil
}

func (p *pico) run(stop context.Context, out *stream) error {
	if stop.Err() != nil {
		return nil
	}
	if err := p.link.send(0, p.start); err != nil {
		return err
	}
	err := p.read(stop, out)
	// After a fault the device may still sample, or repeat its complaint. If it
	// is gone, that has been reported.
	if err != nil {
		_ = p.link.send(askPause, picoStop)
	}
	_ = p.link.send(0, picoReset)
	out.end()
	return err
}

// read decodes the stream up to its byte count.
func (p *pico) read(stop context.Context, out *stream) error {
	// The device is stopped at once, even while a slow reader holds up this loop.
	stop, enough := context.WithTimeout(stop, p.deadline)
	defer enough()
	var stopped atomic.Pointer[time.Time]
	defer context.AfterFunc(stop, func() {
		stopped.Store(new(time.Now()))
		_ = p.link.send(0, picoStop) // reading will tell what is wrong
	})()

	d := newPicoDecoder(p.channels, p.limit, out)
	var seen *time.Time
	for silence := time.Duration(0); !d.done; {
		got, err := p.link.receive(context.Background(), pollTime)
		if err != nil {
			return err
		}
		// Silence counts anew from the stop, since at a low rate it may have been long.
		at := stopped.Load()
		if silence += pollTime; len(got.data) > 0 || at != seen {
			silence, seen = 0, at
		}
		if err := d.decode(got.data); err != nil {
			return err
		}
		out.flush()
		if out.passed == p.limit && p.start == picoContinuous {
			enough()
		}
		// The count is due once the device was stopped or has sent all that was asked for.
		switch {
		case d.done:
		case at != nil && got.newest.Sub(*at) > 2*replyTime, (at != nil || out.passed == p.limit) && silence > replyTime:
			return errors.New("the device did not end with its byte count, so samples may be missing; unplug it and plug it in again")
		case silence > p.patience:
			return fmt.Errorf("no samples came for %v; unplug the device and plug it in again", p.patience.Round(time.Second))
		}
	}
	if out.passed < p.limit && stop.Err() == nil {
		return fmt.Errorf("the device stopped by itself after %d samples; start again, perhaps at a lower --samplerate", out.passed)
	}
	return nil
}
