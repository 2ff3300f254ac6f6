package sampler

import (
	"cmp"
	"context"
	"encoding/binary"
	"fmt"
	"slices"
	"time"

	"github.com/ledscope/ledscope/logic"
)

// The SUMP commands, as libsigrok's openbench-logic-sniffer driver sends them.
const (
	sumpReset    = "\x00\x00\x00\x00\x00" // five, to flush a half-sent command
	sumpArm      = "\x01"
	sumpID       = "\x02"
	sumpMetadata = "\x04"

	// These take a little-endian argument of 32 bits.
	opDivider     = 0x80
	opCounts      = 0x81
	opFlags       = 0x82
	opDelayCount  = 0x83
	opReadCount   = 0x84
	opStageMask   = 0xC0
	opStageValue  = 0xC1
	opStageConfig = 0xC2
	opsPerStage   = 4

	flagDemux       = 1 << 0
	flagNoiseFilter = 1 << 1
	flagGroupsOff   = 0xF << groupShift
	groupShift      = 2
	stageLevelShift = 16
	stageStarts     = 8 << 24
)

const (
	sumpClock     = 100 * logic.Megahertz
	slowestSUMP   = 10 * logic.Hertz // within the divider's 24 bits
	countUnit     = 4                // samples
	groupChannels = 8
	// shortCountLimit is the most memory that opCounts serves.
	shortCountLimit = 256 << 10
	largestBlock    = 1 << 20 // bytes
	unknownBlock    = 1024    // samples, for a device that does not tell
	// preTrigger samples are enough to show the edge that starts a frame.
	preTrigger = 32
)

// sump is a SUMP device and the settings of its blocks.
type sump struct {
	link   *link
	opts   Options
	quirks quirks
	pause  time.Duration // after each command

	rate       logic.Rate
	divider    uint32
	flags      uint32
	groups     int   // bytes per sample
	blockSize  int64 // samples
	longCounts bool

	watchOrder bool // the order is assumed, and no block has borne it out yet
	backwards  int  // blocks that spoke against it
}

func newSUMP(ctx context.Context, l *link, opts Options, a *about) (driver, error) {
	m, err := readMetadata(ctx, l)
	if err != nil {
		return nil, err
	}
	s := &sump{link: l, opts: opts, quirks: quirksOf(m.name), pause: 2 * time.Millisecond}
	if s.quirks.slowParser {
		s.pause = askPause
	}
	a.name, a.doubt = cmp.Or(m.name, "SUMP device"), s.quirks.doubt
	if s.quirks.unusable != "" {
		return nil, fmt.Errorf("the %s %s; use another sampler", a.name, s.quirks.unusable)
	}
	if s.quirks.note != "" {
		a.note("%s", s.quirks.note)
	}
	if err := s.chooseBlock(m, a); err != nil {
		return nil, err
	}
	s.chooseRate(cmp.Or(logic.Rate(m.maxRate), sumpClock), a)
	s.chooseTrigger(a)
	return s, nil
}

func (s *sump) chooseBlock(m metadata, a *about) error {
	has := int(cmp.Or(m.channels, logic.MaxSelected))
	if s.opts.Channels > has {
		return errTooFewChannels(a.name, has, s.opts.Channels)
	}
	s.groups = (s.opts.Channels + groupChannels - 1) / groupChannels
	s.flags = (flagGroupsOff << s.groups) & flagGroupsOff
	a.channels = min(has, s.groups*groupChannels)

	memory := min(int64(m.memory), largestBlock)
	if s.quirks.shortCounts {
		memory = min(memory, shortCountLimit)
	}
	s.longCounts = memory > shortCountLimit
	stored := s.groups
	if s.quirks.storesAll {
		stored = (has + groupChannels - 1) / groupChannels
	}
	if s.blockSize = memory / int64(stored) / countUnit * countUnit; s.blockSize == 0 {
		s.blockSize = unknownBlock
		a.note("the device does not tell its memory size, so blocks are kept to %d samples", s.blockSize)
	}
	return nil
}

// chooseRate takes the slowest rate that the device has at or above the wanted one, else its fastest.
func (s *sump) chooseRate(fastest logic.Rate, a *about) {
	wanted := min(max(s.opts.Rate, s.quirks.slowest, slowestSUMP), fastest)
	clock := sumpClock
	// Demultiplexing doubles the clock and costs the upper two groups.
	if wanted > sumpClock && fastest >= 2*sumpClock && s.groups <= 2 {
		clock, s.flags = 2*sumpClock, s.flags|flagDemux
	} else {
		s.flags |= flagNoiseFilter
	}
	ticks := max(clock/wanted, (clock+fastest-1)/fastest)
	if exact := s.quirks.exactRates; exact != nil {
		const microsecond = sumpClock / logic.Megahertz
		if ticks >= microsecond {
			ticks -= ticks % microsecond
			a.doubt = fmt.Sprintf("the %s firmware samples up to 24%% off its rate except at %v and %v", a.name, exact[0], exact[1])
		} else {
			i, _ := slices.BinarySearch(exact, wanted)
			ticks = clock / exact[min(i, len(exact)-1)]
		}
	}
	s.divider, s.rate = uint32(ticks-1), (clock+ticks/2)/ticks
	if a.rate = s.rate; s.rate != s.opts.Rate {
		a.note("the device cannot sample at %v, so %v is set", s.opts.Rate, s.rate)
	}
}

func (s *sump) chooseTrigger(a *about) {
	if s.triggered() && s.rate < s.quirks.slowestTrigger {
		s.opts.Trigger = Trigger{}
		a.note("below %v this firmware corrupts triggered blocks, so each starts at once", s.quirks.slowestTrigger)
	}
	if s.triggered() && s.quirks.noPreTrigger {
		a.note("this firmware keeps nothing from before the trigger, so the first frame of each block is partial")
	}
	if s.quirks.eitherOrder && s.opts.Order == "" {
		s.watchOrder = s.triggered() && slices.Contains(s.quirks.exactRates, s.rate)
		a.note("taking this for the logic_analyzer_sigrok sketch; for the plain logic_analyzer, pass --sample-order %s", OldestFirst)
	}
}

func (s *sump) triggered() bool { return s.opts.Trigger.Mask != 0 }

func long(opcode byte, argument uint32) string {
	return string(binary.LittleEndian.AppendUint32([]byte{opcode}, argument))
}

func stage(n byte, t Trigger, config uint32) []string {
	offset := n * opsPerStage
	return []string{
		long(opStageMask+offset, t.Mask), long(opStageValue+offset, t.Value&t.Mask),
		long(opStageConfig+offset, config|uint32(n)<<stageLevelShift),
	}
}

// settings returns the commands for a block of count samples, a multiple of countUnit.
func (s *sump) settings(count int64) []string {
	var before uint32
	if s.triggered() && !s.quirks.noPreTrigger {
		before = uint32(min(preTrigger, count/4/countUnit*countUnit))
	}
	// Most firmware has one stage, and takes the commands of another for something else.
	commands := stage(0, s.opts.Trigger, stageStarts)
	if s.quirks.stages && before > 0 {
		// A first stage that only delays keeps old memory out of the pre-trigger samples.
		commands = append(stage(0, Trigger{}, 2*before), stage(1, s.opts.Trigger, stageStarts)...)
	}
	commands = append(commands, long(opDivider, s.divider))
	read := uint32(count/countUnit - 1)
	delay := read - before/countUnit
	if s.longCounts {
		commands = append(commands, long(opReadCount, read), long(opDelayCount, delay))
	} else {
		commands = append(commands, long(opCounts, delay<<16|read))
	}
	return append(commands, long(opFlags, s.flags)) // some firmware needs them after the divider
}
