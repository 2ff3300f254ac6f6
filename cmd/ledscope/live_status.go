package main

import (
	"fmt"
	"sync/atomic"
	"time"

	"github.com/ledscope/ledscope"
	"github.com/ledscope/ledscope/chipstate"
	"github.com/ledscope/ledscope/internal/reports"
	"github.com/ledscope/ledscope/sampler"
)

// liveStatus is the status line of a live run.
type liveStatus struct {
	*statusLine
	frames, violations atomic.Int64
}

func newLiveStatus(device *sampler.Device) *liveStatus {
	s, start, rate := &liveStatus{}, time.Now(), device.Info().Rate
	s.statusLine = newStatusLine(0, func() string {
		text := fmt.Sprintf("%v | %v | %s | %s", rate, time.Since(start).Truncate(time.Second),
			reports.Count(s.frames.Load(), "frame"), reports.Count(s.violations.Load(), "violation"))
		if device.Status().Waiting {
			text += " | waiting for a trigger"
		}
		return text
	})
	return s
}

func (s *liveStatus) count(e *ledscope.Event) {
	s.frames.Add(1)
	for _, finding := range e.Findings {
		if finding.Severity == chipstate.Error {
			s.violations.Add(1)
		}
	}
}
