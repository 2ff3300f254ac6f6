package wave

import (
	"io"

	"github.com/ledscope/ledscope/internal/pinmap"
	"github.com/ledscope/ledscope/logic"
)

// Source plays changes from memory, a few at a time so that frames straddle batches.
type Source struct {
	Names   []string
	Rate    logic.Rate
	Changes []logic.Change

	selected []int
	last     logic.Levels
	batch    []logic.Change
}

// Info implements [logic.Source].
func (s *Source) Info() logic.Info {
	info := logic.Info{Format: "memory", Rate: s.Rate}
	for _, name := range s.Names {
		info.Channels = append(info.Channels, logic.Channel{Name: name})
	}
	return info
}

// Select implements [logic.Source].
func (s *Source) Select(channels []int) error {
	s.selected = channels
	return nil
}

// Next implements [logic.Source].
func (s *Source) Next() ([]logic.Change, error) {
	const batchSize = 37
	if len(s.Changes) == 0 {
		return nil, io.EOF
	}
	n := min(batchSize, len(s.Changes))
	s.batch = pinmap.Narrow(s.batch[:0], s.Changes[:n], s.selected, &s.last)
	s.Changes = s.Changes[n:]
	return s.batch, nil
}

// Close implements [logic.Source].
func (s *Source) Close() error { return nil }
