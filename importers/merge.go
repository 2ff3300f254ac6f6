package importers

import (
	"errors"
	"io"
	"math"
	"slices"

	"github.com/ledscope/ledscope/logic"
)

// merger joins channels that a format stores apart. A part with no selected
// channel is never read.
type merger struct {
	parts  []*part
	origin logic.Time
	// holds means that a part's last levels last until every part has ended.
	holds bool

	active  []*part
	unknown logic.Levels
	slopes  []logic.Slope // that parts found ahead of the merged timeline
}

// part is a parser of some of the channels, with a timeline of its own.
type part struct {
	parser
	channels int

	lines    []int // the place of each of its selected channels among all
	mask     logic.Levels
	timeline timeline
	taken    int // of timeline.changes
	err      error
}

func (m *merger) add(p parser, channels int) {
	m.parts = append(m.parts, &part{parser: p, channels: channels})
}

func (m *merger) follow(channels []int) {
	first := 0
	for _, p := range m.parts {
		var own []int
		for line, channel := range channels {
			if channel >= first && channel < first+p.channels {
				own, p.lines = append(own, channel-first), append(p.lines, line)
				p.mask |= 1 << line
			}
		}
		if first += p.channels; len(own) > 0 {
			p.follow(own)
			m.active, m.unknown = append(m.active, p), m.unknown|p.mask
		}
	}
}

// step is what a part has to do next, in the order that applies within an instant.
type step uint8

const (
	stepRead step = iota
	stepChange
	stepEnd
	stepFail
	stepNone
)

func (p *part) next() (logic.Time, step) {
	switch changes := p.timeline.changes; {
	case p.taken < len(changes) && changes[p.taken].Kind == logic.End:
		return changes[p.taken].At, stepEnd
	case p.taken < len(changes):
		return changes[p.taken].At, stepChange
	case p.err == nil && !p.timeline.began:
		return math.MinInt64, stepRead
	case p.err == nil:
		return p.timeline.now, stepRead
	case errors.Is(p.err, io.EOF):
		return logic.MaxTime, stepNone
	}
	return p.timeline.now, stepFail
}

func (m *merger) earliest() (first *part, at logic.Time, todo step) {
	at, todo = logic.MaxTime, stepNone
	for _, p := range m.active {
		if when, what := p.next(); when < at || when == at && what < todo {
			first, at, todo = p, when, what
		}
	}
	return first, at, todo
}

func (m *merger) parse(t *timeline) error {
	const batchWork, readWork = 8192, 256
	if t.origin = m.origin; len(m.active) == 1 {
		return m.active[0].parse(t)
	}
	for work := 0; ; work++ {
		p, at, todo := m.earliest()
		if work >= batchWork || todo >= stepFail {
			m.releaseSlopes(t, at)
		}
		switch {
		case todo == stepNone && !t.began && !t.known:
			return neverTogether()
		case todo == stepNone:
			return io.EOF
		case todo == stepFail:
			return p.err
		case work >= batchWork:
			return nil
		case todo == stepRead:
			p.taken, p.err = 0, p.timeline.refill(p.parser)
			for _, slope := range p.timeline.slopes {
				slope.Line = p.lines[slope.Line]
				m.slopes = append(m.slopes, slope)
			}
			work += readWork
		default:
			m.take(p, t)
		}
	}
}

func (m *merger) take(p *part, t *timeline) {
	change := p.timeline.changes[p.taken]
	p.taken++
	t.moveTo(change.At)
	if change.Kind != logic.End {
		t.levels &^= p.mask
		for bit, line := range p.lines {
			t.levels |= change.Levels >> bit & 1 << line
		}
		m.unknown &^= p.mask
		t.known = m.unknown == 0
	} else if _, todo := p.next(); !m.holds || todo != stepNone {
		m.unknown |= p.mask
		t.finish()
	}
}

func (m *merger) releaseSlopes(t *timeline, upTo logic.Time) {
	m.slopes = slices.DeleteFunc(m.slopes, func(slope logic.Slope) bool {
		due := slope.Start+slope.Length <= upTo
		if due {
			t.slopes = append(t.slopes, slope)
		}
		return due
	})
}
