package guess

import (
	"slices"

	"github.com/ledscope/ledscope/decode/fourwire"
	"github.com/ledscope/ledscope/internal/pinmap"
	"github.com/ledscope/ledscope/logic"
)

// dataUse is how a channel behaves inside the frames of a strobe bus.
type dataUse struct {
	channel   int
	inside    int // edges within frames
	outside   int // edges between frames
	frames    int
	inCommand int  // edges during a frame's first byte
	answers   bool // a byte that is read is not all ones
}

func (s *Sample) useOf(stb, clk, channel int) dataUse {
	use := dataUse{channel: channel}
	changes := s.merge(nil, stb, clk, channel)
	rises := 0
	for i := 1; i < len(changes); i++ {
		levels, changed := changes[i].Levels, changes[i].Levels^changes[i-1].Levels
		if changed&fourwire.STB != 0 {
			rises = 0
		}
		switch {
		case changed&fourwire.DIN == 0:
		case levels&fourwire.STB != 0:
			use.outside++
		default:
			use.inside++
		}
		if changed&fourwire.DIN != 0 && levels&fourwire.STB == 0 && rises > 0 && rises < 8 {
			use.inCommand++
		}
		if changed&levels&fourwire.CLK != 0 {
			rises++
		}
	}
	_ = fourwire.New(fourwire.Shared, &logic.Meter{}, func(f *logic.Frame) error { // a sample is too short to fail
		use.frames++
		use.answers = use.answers || slices.ContainsFunc(f.Read, func(b byte) bool { return b != 0xFF })
		return nil
	}).Feed(changes)
	return use
}

// lockstep measures how closely a channel's edges follow the clock, which a
// stranger's do not: the share of them at one of the commonest delays.
func (s *Sample) lockstep(stb, clk, channel int) float64 {
	const bins = 8
	pulse := s.traces[clk].pulse()
	changes := s.merge(nil, stb, clk, channel)
	var counts [2][2*bins + 1]int
	var lastClock logic.Time
	total := 0
	for i := 1; i < len(changes); i++ {
		c, changed := changes[i], changes[i].Levels^changes[i-1].Levels
		if changed&(fourwire.CLK|fourwire.STB) != 0 {
			lastClock = c.At
		}
		if changed&fourwire.DIN != 0 && c.Levels&fourwire.STB == 0 {
			counts[c.Levels>>1&1][min((c.At-lastClock)/max(pulse/bins, 1), 2*bins)]++
			total++
		}
	}
	all := slices.Concat(counts[0][:], counts[1][:])
	slices.Sort(all)
	top := all[len(all)-4:]
	return float64(top[0]+top[1]+top[2]+top[3]) / float64(max(total, 1))
}

// dataLines completes a strobe and a clock in each way that the other channels allow.
func (s *Sample) dataLines(stb, clk int, busy []int) []pinmap.Map {
	var writers, listeners []dataUse
	for _, channel := range busy {
		if channel == stb || channel == clk {
			continue
		}
		use := s.useOf(stb, clk, channel)
		switch {
		case use.inside == 0:
		case s.framesAll(channel, clk) || s.inverted(channel).framesAll(channel, clk): // it is the true strobe
		case use.inCommand == 0:
			listeners = append(listeners, use)
		// A data line moves at most twice a bit, and in step with the clock.
		case use.inCommand <= 15*use.frames && s.lockstep(stb, clk, channel) >= 0.6:
			writers = append(writers, use)
		}
	}
	// It is also at rest between frames, unless it serves other chips too.
	if quiet := slices.DeleteFunc(slices.Clone(writers), func(u dataUse) bool { return u.outside > 2*u.frames }); len(quiet) > 0 {
		writers = quiet
	}
	// And it has a part in most commands.
	most := 0
	for _, use := range writers {
		most = max(most, use.inCommand)
	}
	var maps []pinmap.Map
	for _, use := range writers {
		if 5*use.inCommand < most {
			continue
		}
		lines := pinmap.Map{}.With(pinmap.STB, stb).With(pinmap.CLK, clk)
		if i := slices.IndexFunc(listeners, func(l dataUse) bool { return s.answersReads(stb, clk, use.channel, l.channel) }); i >= 0 {
			lines = lines.With(pinmap.DIN, use.channel).With(pinmap.DOUT, listeners[i].channel)
		} else if use.answers {
			lines = lines.With(pinmap.DIO, use.channel)
		} else {
			lines = lines.With(pinmap.DIN, use.channel)
		}
		maps = append(maps, lines)
	}
	return maps
}

// answersReads reports whether a channel falls in frames that read, and at no other time.
func (s *Sample) answersReads(stb, clk, din, dout int) bool {
	changes := s.merge(nil, stb, clk, din, dout)
	var falls []logic.Time
	for i := 1; i < len(changes); i++ {
		if changes[i-1].Levels&^changes[i].Levels&fourwire.DOUT != 0 {
			falls = append(falls, changes[i].At)
		}
	}
	inReads := 0
	_ = fourwire.New(fourwire.Separate, &logic.Meter{}, func(f *logic.Frame) error { // a sample is too short to fail
		if len(f.Read) > 0 || f.Partial {
			from, _ := slices.BinarySearch(falls, f.Start)
			to, _ := slices.BinarySearch(falls, f.End)
			inReads += to - from
		}
		return nil
	}).Feed(changes)
	return inReads > 0 && 10*inReads >= 9*len(falls)
}
