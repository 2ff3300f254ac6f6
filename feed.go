package ledscope

import (
	"context"
	"sync"
	"time"

	"github.com/ledscope/ledscope/logic"
)

// feed reads a source in its own goroutine, so that parsing overlaps decoding,
// and lets the set-up look ahead.
type feed struct {
	isStream bool // the source may block for good, as a pipe or a device can
	batches  chan batch
	spare    chan []logic.Change
	stop     chan struct{}
	stopOnce sync.Once
	closed   chan error

	ahead   batch // what peek has read
	current []logic.Change
	ticks   <-chan time.Time // nil unless isStream
}

type batch struct {
	changes []logic.Change
	err     error
}

const (
	feedDepth = 4
	// streamPatience bounds how long a look-ahead holds back a stream's first output.
	streamPatience = 150 * time.Millisecond
	tickInterval   = 40 * time.Millisecond
)

func newFeed(source logic.Source, isStream bool) *feed {
	f := &feed{
		isStream: isStream,
		batches:  make(chan batch, feedDepth),
		spare:    make(chan []logic.Change, feedDepth+2),
		stop:     make(chan struct{}),
		closed:   make(chan error, 1),
	}
	if isStream {
		f.ticks = time.Tick(tickInterval)
	}
	go f.pump(source)
	return f
}

func (f *feed) pump(source logic.Source) {
	defer func() {
		f.closed <- source.Close()
		close(f.closed)
	}()
	for {
		changes, err := source.Next()
		var buffer []logic.Change
		select {
		case <-f.stop:
			return
		case buffer = <-f.spare:
		default:
		}
		select {
		case <-f.stop:
			return
		case f.batches <- batch{append(buffer[:0], changes...), err}:
		}
		if err != nil {
			return
		}
	}
}

func (f *feed) recycle(buffer []logic.Change) {
	select {
	case f.spare <- buffer:
	default:
	}
}

// peek returns at least the first n changes, unless the capture is shorter or
// is a stream that is slow to deliver them. They are delivered again by next.
func (f *feed) peek(ctx context.Context, n int) []logic.Change {
	var patience <-chan time.Time
	for len(f.ahead.changes) < n && f.ahead.err == nil {
		if f.isStream && patience == nil && len(f.ahead.changes) > 1 {
			patience = time.After(streamPatience)
		}
		select {
		case b := <-f.batches:
			f.ahead = batch{append(f.ahead.changes, b.changes...), b.err}
			f.recycle(b.changes)
		case <-patience:
			return f.ahead.changes
		case <-ctx.Done():
			return f.ahead.changes
		}
	}
	return f.ahead.changes
}

// next returns the next batch, valid until the next call. On a stream it calls
// tick now and then. A batch may come with an error, which is then the last.
func (f *feed) next(ctx context.Context, tick func() error) ([]logic.Change, error) {
	if ctx.Err() != nil {
		return nil, context.Cause(ctx)
	}
	if b := f.ahead; b.changes != nil || b.err != nil {
		f.ahead = batch{}
		return b.changes, b.err
	}
	f.recycle(f.current)
	f.current = nil
	for {
		select {
		case b := <-f.batches:
			f.current = b.changes
			return b.changes, b.err
		case <-f.ticks:
			if err := tick(); err != nil {
				return nil, err
			}
		case <-ctx.Done():
			return nil, context.Cause(ctx)
		}
	}
}

func (f *feed) close() error {
	f.stopOnce.Do(func() { close(f.stop) })
	var giveUp <-chan time.Time
	if f.isStream {
		// The pump may be stuck in a read. It closes the source when that returns.
		giveUp = time.After(streamPatience)
	}
	select {
	case err := <-f.closed:
		return err
	case <-giveUp:
		return nil
	}
}
