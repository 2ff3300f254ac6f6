package main

import (
	"fmt"
	"io"
	"os"
	"sync"
	"time"

	"github.com/mattn/go-runewidth"
)

// statusLine keeps one line up to date at the foot of standard error, if that
// is a terminal. Other output must go through around or writer.
type statusLine struct {
	mutex   sync.Mutex
	shown   bool
	midLine bool // other output has left the cursor inside a line
	stop    chan struct{}
	done    sync.WaitGroup
}

const (
	statusInterval = 200 * time.Millisecond
	eraseLine      = "\r\x1b[K"
)

// newStatusLine calls text from another goroutine, first after the given delay.
func newStatusLine(delay time.Duration, text func() string) *statusLine {
	s := &statusLine{stop: make(chan struct{})}
	if !takesEscapes(os.Stderr) {
		return s
	}
	s.done.Go(func() {
		for wait := delay; ; wait = statusInterval {
			select {
			case <-s.stop:
				return
			case <-time.After(wait):
				s.draw(text())
			}
		}
	})
	return s
}

func (s *statusLine) draw(text string) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	if !s.midLine {
		// A line that wraps could not be erased.
		fmt.Fprint(os.Stderr, eraseLine+runewidth.Truncate(text, terminalWidth(os.Stderr)-1, ""))
		s.shown = true
	}
}

// around runs write with the status line out of the way.
func (s *statusLine) around(write func()) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	if s.shown {
		fmt.Fprint(os.Stderr, eraseLine)
		s.shown = false
	}
	write()
}

// writer returns w made safe to share the terminal with the status line.
func (s *statusLine) writer(w io.Writer) io.Writer {
	if file, ok := w.(*os.File); !ok || !isTerminal(file) {
		return w
	}
	return sharedTerminal{s, w}
}

type sharedTerminal struct {
	status *statusLine
	w      io.Writer
}

func (t sharedTerminal) Write(p []byte) (n int, err error) {
	t.status.around(func() {
		if n, err = t.w.Write(p); n > 0 {
			t.status.midLine = p[n-1] != '\n'
		}
	})
	return n, err
}

func (s *statusLine) close() {
	close(s.stop)
	s.done.Wait()
	s.around(func() {})
}
