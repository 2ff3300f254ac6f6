package importers

import (
	"cmp"
	"fmt"
	"io"
	"math/bits"
	"slices"
	"strconv"
	"strings"

	"github.com/klauspost/compress/zip"

	"github.com/ledscope/ledscope/logic"
)

const (
	dslHeaderName = "header"
	exportDSView  = "in DSView, export it as CSV"
)

// openDSL opens a DSView capture: a zip of an INI header and each channel's
// samples as bits, in blocks named L-channel/block.
func openDSL(a archive, opts Options) (parser, logic.Info, error) {
	if a[dslHeaderName] == nil {
		return refuse(0, "this zip archive is not a DSView capture", exportKnown)
	}
	text, err := a.text(dslHeaderName)
	if err != nil {
		return nil, logic.Info{}, err
	}
	version, keys := cmp.Or(iniSection(text, "[version]")["version"], "1"), iniSection(text, "[header]")
	stated, rateOK := statedRate(keys["samplerate"])
	total, _ := strconv.ParseInt(keys["total samples"], 10, 64) // a bad count is refused below
	blocks, _ := strconv.Atoi(keys["total blocks"])
	info := logic.Info{Format: formatDSL, Rate: cmp.Or(opts.Rate, stated)}
	info.Untimed = info.Rate == 0
	clock, probes := newClock(info.Rate), numberedKeys(keys, "probe")
	switch {
	case version != "2" && version != "3":
		return refuse(0, "the capture has version "+quote(version)+", and only 2 and 3 are known", exportDSView)
	case cmp.Or(keys["device mode"], "0") != "0":
		return refuse(0, "the capture was not taken in logic analyzer mode", exportDSView)
	case !rateOK && opts.Rate == 0:
		return refuse(0, "the capture's samplerate "+quote(keys["samplerate"])+" is not a rate", passRate)
	case total < 1 || blocks < 1 || len(probes) == 0:
		return refuse(0, "member "+quote(dslHeaderName)+" lacks the samples, blocks or probes", copyAgain)
	case total > clock.lastIndex:
		return refuse(0, fmt.Sprintf("sample %d is %s", total, beyondSpan), exportShorter)
	case len(probes) > maxApart:
		return nil, info, tooManyApart()
	}
	var m merger
	for _, probe := range probes {
		channel := namedChannel(cleanName(keys["probe"+strconv.Itoa(probe)]), probe)
		p := &bitmap{name: channel.Name, clock: clock, total: total}
		for block := range blocks {
			name := fmt.Sprintf("L-%d/%d", probe, block)
			if a[name] == nil {
				return nil, info, missingMember(name)
			}
			p.members = append(p.members, a[name])
		}
		m.add(p, 1)
		info.Channels = append(info.Channels, channel)
	}
	return &m, info, nil
}

// numberedKeys returns, in order, every N for which there is a key stemN.
func numberedKeys(keys map[string]string, stem string) (numbers []int) {
	for key := range keys {
		digits, found := strings.CutPrefix(key, stem)
		if number, _ := strconv.Atoi(digits); found && number >= 0 && strconv.Itoa(number) == digits {
			numbers = append(numbers, number)
		}
	}
	slices.Sort(numbers)
	return numbers
}

// bitmap parses one channel with eight samples to a byte, the first in the lowest bit.
type bitmap struct {
	name         string
	members      []*zip.File
	clock        clock
	in           *input
	count, total int64
}

func (p *bitmap) follow([]int) { p.in = newInput(&memberReader{members: p.members}) }

func (p *bitmap) parse(t *timeline) error {
	if !p.in.need(1) {
		if p.count < p.total && p.in.failure() == nil {
			return fault(0, fmt.Sprintf("channel %s ends after %d of its %d samples", quote(p.name), p.count, p.total), copyAgain)
		}
		return cmp.Or(p.in.failure(), io.EOF)
	}
	data := p.in.data()
	data = data[:min(len(data), batchSteps)]
	if p.count == 0 {
		t.set(0, low+level(data[0]&1))
	}
	for at := 0; at < len(data) && p.count < p.total; at += wordSize {
		word, samples := load(data, at), min(64, 8*int64(len(data)-at), p.total-p.count)
		flips := (word ^ (word<<1 | uint64(t.levels))) & (1<<samples - 1)
		for ; flips != 0; flips &= flips - 1 {
			t.moveTo(p.clock.at(p.count + int64(bits.TrailingZeros64(flips))))
			t.levels ^= 1
		}
		p.count += samples
	}
	t.moveTo(p.clock.at(p.count - 1))
	p.in.consume(len(data), 0)
	return nil
}
