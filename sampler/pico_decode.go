package sampler

import (
	"errors"
	"fmt"
	"strconv"
)

// picoDecoder reads the sigrok-pico stream, which has two encodings:
//
//	up to 4 channels   1rrr ssss   r repeats of the previous sample, then sample s
//	                   30 to 7F    8 to 640 repeats, in eights
//	more channels      1sss ssss   7 bits of a sample, the lowest first
//	                   30 to 4F    1 to 32 repeats
//	                   50 to 7F    64 to 1568 repeats, in steps of 32
//
// It ends with "$", the number of those bytes in decimal, and "+"; or with "!"
// if the device could not keep up.
type picoDecoder struct {
	out   *stream
	limit int64
	width int // bytes per sample; 0 for the 4-channel encoding

	previous, partial uint32
	filled            int // bytes in partial
	began, afterRun   bool

	bytes   uint32 // wraps, as the device's count does
	trailer []byte // from the "$" on
	done    bool
}

const (
	nibbleChannels = 4
	bitsPerByte    = 7
	firstRun       = 0x30
	firstLongRun   = 0x50
	firstSample    = 0x80
)

// ErrByteCount says, at the end of a run, that samples which were already delivered have holes in them.
var ErrByteCount = errors.New("wrong byte count")

var errOverflow = errors.New("overflow: the device sampled faster than USB could carry; lower --samplerate, or move the bus to D0-D3")

func newPicoDecoder(channels int, limit int64, out *stream) *picoDecoder {
	d := &picoDecoder{out: out, limit: limit}
	if channels > nibbleChannels {
		d.width = (channels + bitsPerByte - 1) / bitsPerByte
	}
	return d
}

func (d *picoDecoder) decode(data []byte) error {
	for i, b := range data {
		switch {
		case d.trailer != nil || b == '$':
			return d.readTrailer(data[i:])
		case b >= firstSample && d.width == 0:
			if err := d.nibble(b); err != nil {
				return err
			}
		case b >= firstSample:
			d.partial |= uint32(b-firstSample) << (bitsPerByte * d.filled)
			if d.filled++; d.filled == d.width {
				d.previous, d.partial, d.filled, d.began = d.partial, 0, 0, true
				d.repeat(1)
			}
		case b >= firstRun && d.began && d.filled == 0:
			d.repeat(d.runLength(b))
			d.afterRun = true
		case b == '!':
			return errOverflow
		default:
			return d.corrupt(b)
		}
		d.bytes++
	}
	return nil
}

func (d *picoDecoder) corrupt(b byte) error {
	return fmt.Errorf("the stream is corrupt after %d samples (byte %02X); check the cable, and that no other program reads the port", d.out.passed, b)
}

func (d *picoDecoder) nibble(b byte) error {
	const mostRepeats = 7
	repeats, sample := int64(b>>nibbleChannels&mostRepeats), uint32(b&0xF)
	if repeats > 0 && !d.began {
		return d.corrupt(b)
	}
	// Where a buffer ends on a run of whole eights, the firmware adds a byte for
	// eight samples that never were. Real ones would have been part of the run.
	phantom := d.afterRun && repeats == mostRepeats && sample == d.previous && d.out.passed%8 == 0
	if d.began, d.afterRun = true, false; !phantom {
		d.repeat(repeats)
		d.previous = sample
		d.repeat(1)
	}
	return nil
}

func (d *picoDecoder) runLength(b byte) int64 {
	switch {
	case d.width == 0:
		return int64(b-firstRun+1) * 8
	case b < firstLongRun:
		return int64(b - firstRun + 1)
	}
	return int64(b-firstLongRun+2) * 32
}

func (d *picoDecoder) repeat(count int64) {
	if count = min(count, d.limit-d.out.passed); count > 0 {
		d.out.add(d.previous, count)
	}
}

func (d *picoDecoder) readTrailer(data []byte) error {
	const longest = len("$-2147483648") + 8
	for _, b := range data {
		if b == '!' {
			return errOverflow
		} else if b != '+' && len(d.trailer) < longest {
			d.trailer = append(d.trailer, b)
			continue
		}
		sent, err := strconv.ParseInt(string(d.trailer[1:]), 10, 64)
		if err != nil || b != '+' || d.filled > 0 && uint32(sent) == d.bytes {
			return d.corrupt('$')
		} else if uint32(sent) != d.bytes {
			return fmt.Errorf("%w: the device sent %d bytes and %d arrived, so the frames and times of this run are unreliable; check the cable, or lower --samplerate", ErrByteCount, uint32(sent), d.bytes)
		}
		d.done = true
		break
	}
	return nil
}
