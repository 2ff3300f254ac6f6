package importers

import (
	"bytes"
	"cmp"
	"fmt"
	"io"
	"math"

	"github.com/klauspost/compress/zip"

	"github.com/ledscope/ledscope/logic"
)

const maxSalBlock = 16 << 20 // bytes of runs; Logic's own blocks have some tens of thousands

// salRuns parses a digital member of a .sal: blocks of runs, each the number of
// samples for which the level holds before it flips.
type salRuns struct {
	member *zip.File
	f      *fields

	version     uint64
	rate        logic.Rate
	clock       clock
	first, last uint64 // the samples that a trimmed capture keeps
	blocks      uint64 // still to come

	runs        bytes.Buffer // the rest of this block's
	blockOffset int64
	sample, end uint64 // where the next run starts, and the block ends
	level       level
}

func (p *salRuns) corrupt() error {
	cause := fmt.Sprintf("member %s of the archive is cut short or corrupt after byte %d", quote(p.member.Name), p.blockOffset)
	return cmp.Or(p.f.failure(nil), error(fault(0, cause, copyAgain)))
}

func (p *salRuns) readHeader() error {
	f := newFields(&memberReader{members: []*zip.File{p.member}})
	p.f = f
	version, kind, ok := saleaeHeader(f)
	if !ok {
		return p.corrupt()
	}
	if p.version = version; version != 1 && version != 2 || kind != salChannel {
		return fault(0, fmt.Sprintf("member %s has version %d and type %d, and only versions 1 and 2 of type %d are known",
			quote(p.member.Name), version, kind, salChannel), exportRawCSV)
	}
	hasRate, hertz := f.uint(1), f.float()
	f.uint(8) // the date, in milliseconds
	f.uint(8) // and their fraction
	p.last = math.MaxUint64
	for _, bound := range []*uint64{&p.first, &p.last} {
		if f.uint(1) != 0 {
			*bound = f.uint(8)
		}
	}
	p.blocks, p.rate = f.uint(8), fromHertz(hertz)
	if f.err != nil || hasRate != 1 || float64(p.rate) != hertz || p.rate == 0 {
		return p.corrupt()
	}
	p.clock = newClock(p.rate)
	return nil
}

func (p *salRuns) follow([]int) {}

func (p *salRuns) parse(t *timeline) error {
	for range batchSteps {
		if p.runs.Len() == 0 {
			if err := p.nextBlock(t); err != nil {
				return err
			}
			continue
		}
		length, ok := p.nextRun()
		if !ok || length > p.end-p.sample {
			return p.corrupt()
		}
		if from, to := max(p.sample, p.first), min(p.sample+length-1, p.last); from <= to {
			t.set(p.clock.at(int64(from)), p.level)
			t.moveTo(p.clock.at(int64(to)))
		}
		p.sample, p.level = p.sample+length, p.level.flipped()
	}
	return nil
}

// nextRun reads a length less one: 6 bits, then 7 at a time, highest first. The
// bit above them says that more follow.
func (p *salRuns) nextRun() (length uint64, ok bool) {
	for width := 6; length < 1<<56; width = 7 {
		c, err := p.runs.ReadByte()
		if err != nil || c>>width > 1 {
			break
		}
		if length = length<<width | uint64(c)&(1<<width-1); c>>width == 0 {
			return length + 1, true
		}
	}
	return 0, false
}

func (p *salRuns) nextBlock(t *timeline) error {
	f := p.f
	if p.sample != p.end {
		return p.corrupt()
	}
	if p.blockOffset = f.offset; p.blocks == 0 {
		// Reading past the end checks the member's checksum.
		if f.uint(1); f.err == nil {
			return p.corrupt()
		} else if !t.known && !t.began {
			return f.failure(fault(0, "member "+quote(p.member.Name)+" has no samples", exportRawCSV))
		}
		return f.err
	}
	begin, end := f.uint(8), f.uint(8)
	initial, err := p.readRuns()
	switch {
	case err != nil:
		return err
	case f.err != nil || initial > 1 || end < begin:
		return p.corrupt()
	case begin < p.end:
		return fault(0, fmt.Sprintf("time runs backwards at byte %d of member %s", p.blockOffset, quote(p.member.Name)), copyAgain)
	case end > uint64(p.clock.lastIndex):
		return fault(0, fmt.Sprintf("sample %d of member %s is %s", end, quote(p.member.Name), beyondSpan), exportShorter)
	case begin > p.end:
		t.finish()
	}
	p.blocks, p.sample, p.end, p.level = p.blocks-1, begin, end, low+level(initial)
	return nil
}

// readRuns reads the rest of a block. Version 1 gives the starting level only
// in an index after the runs, so they have to be kept.
func (p *salRuns) readRuns() (initial uint64, err error) {
	f := p.f
	if p.version == 1 {
		for range 3 { // the length, and the rate as a fraction
			f.uint(8)
		}
	} else {
		initial = f.uint(2)
	}
	size := f.uint(8)
	if size > maxSalBlock {
		return 0, fault(0, fmt.Sprintf("the block at byte %d of member %s is longer than the limit of %d bytes",
			p.blockOffset, quote(p.member.Name), maxSalBlock), exportRawCSV)
	}
	if f.err == nil {
		_, f.err = io.CopyN(&p.runs, f.r, int64(size))
		f.offset += int64(size)
	}
	if p.version != 1 {
		return initial, nil
	}
	entries := f.uint(8)
	if entries == 0 || entries > size+1 {
		return 0, p.corrupt()
	}
	for i := uint64(0); i < entries && f.err == nil; i++ {
		f.uint(8) // a sample
		f.uint(8) // and its place among the runs
		if entry := f.uint(4); i == 0 {
			initial = entry
		}
	}
	return initial, nil
}
