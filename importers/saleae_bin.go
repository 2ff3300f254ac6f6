package importers

import (
	"cmp"
	"fmt"
	"io"
	"math"

	"github.com/ledscope/ledscope/logic"
)

// This file reads one channel of a Logic 2 binary export, as Saleae's "Binary
// Export Format" pages define it.

const (
	saleaeMagic      = "<SALEAE>"
	saleaeHeaderSize = 16 // the magic, a version and a type

	digitalExport = 0
	analogExport  = 1
	salChannel    = 100

	exportRawCSV = `in Logic, use "Export Raw Data" and choose CSV`
)

// saleaeHeader reads what every Saleae binary file starts with.
func saleaeHeader(f *fields) (version, kind uint64, ok bool) {
	magic, _ := f.r.Peek(len(saleaeMagic)) // reading on meets the same error
	ok = string(magic) == saleaeMagic
	f.uint(len(saleaeMagic))
	version, kind = f.uint(4), f.uint(4)
	return version, kind, ok && f.err == nil
}

// exportFile is one file of an export.
type exportFile struct {
	path          string // for messages; empty if it is the capture's own
	number        int
	data          *io.SectionReader
	version, kind uint64
}

func (e *exportFile) fault(cause, remedy string) error {
	return &Error{File: e.path, Cause: cause, Remedy: remedy}
}

func (e *exportFile) from(offset int64) io.Reader {
	return io.NewSectionReader(e.data, offset, e.data.Size()-offset)
}

func (e *exportFile) cutShort() error {
	return e.fault(fmt.Sprintf("the file is cut short at byte %d", e.data.Size()), exportAgain)
}

func (e *exportFile) readHeader() error {
	f := newFields(e.from(0))
	var ok bool
	switch e.version, e.kind, ok = saleaeHeader(f); {
	case f.err != nil:
		return f.failure(e.cutShort())
	case !ok:
		return e.fault("this is not a Saleae binary export", exportRawCSV)
	case e.kind == salChannel:
		return e.fault("this is one member of a .sal capture", "pass the .sal itself")
	}
	return nil
}

func (e *exportFile) readable() bool {
	return e.kind == digitalExport && e.version <= 1 || e.kind == analogExport && e.version == 0
}

// digital returns the channel's parser, and its rate if the file states one.
func (e *exportFile) digital() (parser, logic.Rate) {
	p := &toggles{exportFile: e, f: newFields(e.from(saleaeHeaderSize)), chunks: 1, last: math.MinInt64}
	if p.f.offset = saleaeHeaderSize; e.version == 0 {
		return p, 0
	}
	p.chunks = p.f.uint(8)
	const rateOffset = saleaeHeaderSize + 8 + 4
	return p, fromHertz(newFields(e.from(rateOffset)).float())
}

// analog returns the channel's parser and its rate.
func (e *exportFile) analog() (*floats, logic.Rate, error) {
	f := newFields(e.from(saleaeHeaderSize))
	begin, fits := fromSeconds(f.float())
	rate, stride, count := fromHertz(float64(f.uint(8))), f.uint(8), f.uint(8)
	start := saleaeHeaderSize + f.offset
	switch {
	case f.err != nil || count > uint64(e.data.Size()-start)/floatSize:
		return nil, 0, cmp.Or(f.failure(nil), e.cutShort())
	case !fits || stride == 0 || stride > uint64(rate):
		return nil, 0, e.fault("the header's start time or sample rate is corrupt", exportAgain)
	}
	open := func() io.Reader { return io.NewSectionReader(e.data, start, int64(count)*floatSize) }
	return &floats{open: open, clock: newClock(rate), stride: int64(stride), begin: begin}, rate / logic.Rate(stride), nil
}

// toggles parses a digital channel: chunks of the times at which it flips.
type toggles struct {
	*exportFile
	f            *fields
	chunks, left uint64 // still to come, and the flips left in this one
	level        level
	last, end    logic.Time
}

func (p *toggles) follow([]int) {}

func (p *toggles) parse(t *timeline) error {
	for range batchSteps {
		if p.left == 0 {
			if err := p.nextChunk(t); err != nil {
				return err
			}
			continue
		}
		at, err := p.time()
		if err != nil {
			return err
		}
		p.left, p.level = p.left-1, p.level.flipped()
		t.set(at, p.level)
	}
	return nil
}

// time reads a time, which may not be before the last one.
func (p *toggles) time() (logic.Time, error) {
	offset := p.f.offset
	at, fits := fromSeconds(p.f.float())
	switch {
	case p.f.err != nil:
		return 0, p.f.failure(p.cutShort())
	case !fits:
		return 0, p.fault(fmt.Sprintf("the time at byte %d is %s", offset, beyondSpan), exportAgain)
	case at < p.last:
		return 0, p.fault(fmt.Sprintf("time runs backwards at byte %d, from %v to %v", offset, p.last, at), exportAgain)
	}
	p.last = at
	return at, nil
}

func (p *toggles) nextChunk(t *timeline) error {
	if p.level != notLevel {
		p.last = max(p.last, p.end)
		t.moveTo(p.last)
	}
	if p.chunks == 0 && p.level == notLevel {
		return cmp.Or(p.f.failure(p.cutShort()), p.fault("the channel has no samples", exportAgain))
	} else if p.chunks == 0 {
		return io.EOF
	}
	offset, initial := p.f.offset, p.f.uint(4)
	if p.version == 1 {
		p.f.float() // the rate
	}
	begin, err := p.time()
	if err != nil {
		return err
	}
	end, fits := fromSeconds(p.f.float())
	if p.left = p.f.uint(8); p.f.err != nil {
		return p.f.failure(p.cutShort())
	} else if initial > 1 || !fits || end < begin {
		return p.fault(fmt.Sprintf("the chunk at byte %d is corrupt", offset), exportAgain)
	}
	if begin != t.now {
		t.finish()
	}
	p.chunks, p.end, p.level = p.chunks-1, end, low+level(initial)
	t.set(begin, p.level)
	return nil
}
