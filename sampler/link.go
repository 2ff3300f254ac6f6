package sampler

import (
	"context"
	"errors"
	"fmt"
	"io"
	"sync"
	"time"
)

// link reads a port all the time, whatever the analysis is doing, into a queue of bounded size.
type link struct {
	port    io.ReadWriteCloser
	arrived chan struct{}
	closing chan struct{}
	closed  func() error
	taken   []byte

	mutex          sync.Mutex
	queue          ring
	oldest, newest time.Time // when the queue was last empty, and last added to
	err            error     // comes after the queue's bytes
}

const (
	// pollTime is the ports' read time-out, the shortest that tarm/serial has.
	pollTime = 100 * time.Millisecond
	// queueLimit is 20 s of a full USB link.
	queueLimit = 8 << 20
	chunkSize  = 32 << 10
	// fullPatience is less than the 0.5 s after which a Pico drops bytes.
	fullPatience = 300 * time.Millisecond
	// replyTime is how long a device may take over anything that it should do at once.
	replyTime = 3 * time.Second
	// Waits are counted in steps, so that a stall of this program is not blamed on the device.
	waitStep = 20 * time.Millisecond
)

var (
	errUnplugged = errors.New("the sampler was unplugged or has restarted; check its cable and start again")
	errDeaf      = errors.New("the device takes no data; unplug it and plug it in again")
	errBacklog   = errors.New("the output is read too slowly, so later samples were lost; write to a file with -o, or lower --samplerate")
)

func newLink(port io.ReadWriteCloser, limit int) *link {
	l := &link{port: port, queue: ring{data: make([]byte, limit)}, arrived: make(chan struct{}, 1), closing: make(chan struct{}), taken: make([]byte, chunkSize)}
	var reader sync.WaitGroup
	reader.Go(func() {
		err := l.pump()
		l.mutex.Lock()
		l.err = err
		l.mutex.Unlock()
		l.wake()
	})
	l.closed = sync.OnceValue(func() error {
		close(l.closing)
		reader.Wait() // tarm/serial cannot close during a read
		return port.Close()
	})
	return l
}

func (l *link) close() error { return l.closed() }

func (l *link) wake() {
	select {
	case l.arrived <- struct{}{}:
	default:
	}
}

func (l *link) pump() error {
	chunk := make([]byte, chunkSize)
	// On Linux a time-out and a hang-up both read as EOF, but a hang-up does not wait.
	const hangUp = 5
	for instant := 0; instant < hangUp; {
		select {
		case <-l.closing:
			return io.ErrClosedPipe
		default:
		}
		start := time.Now()
		n, err := l.port.Read(chunk)
		switch {
		case n > 0:
			if instant = 0; !l.put(chunk[:n]) {
				return errBacklog
			}
		case err != nil && !errors.Is(err, io.EOF):
			return errUnplugged
		case time.Since(start) < pollTime/10:
			instant++
		default:
			instant = 0
		}
	}
	return errUnplugged
}

// put reports whether there was room soon enough.
func (l *link) put(chunk []byte) bool {
	for range fullPatience / waitStep {
		l.mutex.Lock()
		fits := l.queue.size+len(chunk) <= len(l.queue.data)
		if fits {
			if l.newest = time.Now(); l.queue.size == 0 {
				l.oldest = l.newest
			}
			l.queue.write(chunk)
		}
		l.mutex.Unlock()
		if fits {
			l.wake()
			return true
		}
		time.Sleep(waitStep)
	}
	return false
}

// piece is some received bytes. They stay valid until the next receive.
type piece struct {
	data           []byte
	oldest, newest time.Time // they came between these
}

// receive returns the next bytes, or none if none come in time.
func (l *link) receive(ctx context.Context, wait time.Duration) (piece, error) {
	return l.receiveUpTo(ctx, chunkSize, wait)
}

func (l *link) receiveUpTo(ctx context.Context, most int, wait time.Duration) (piece, error) {
	for {
		l.mutex.Lock()
		n := l.queue.read(l.taken[:most])
		got, err := piece{l.taken[:n], l.oldest, l.newest}, l.err
		l.mutex.Unlock()
		if n > 0 {
			return got, nil
		} else if err != nil || wait <= 0 {
			return piece{}, err
		}
		select {
		case <-l.arrived:
		case <-time.After(min(wait, waitStep)):
			wait -= waitStep
		case <-ctx.Done():
			return piece{}, context.Cause(ctx)
		}
	}
}

// rest returns what comes until the line has been quiet for a while. Of a
// device that never is, it returns the start.
func (l *link) rest(ctx context.Context, quiet time.Duration) ([]byte, error) {
	var all []byte
	for start := time.Now(); time.Since(start) < replyTime && len(all) < queueLimit; {
		got, err := l.receive(ctx, quiet)
		if len(got.data) == 0 {
			return all, err
		}
		all = append(all, got.data...)
	}
	return all, nil
}

// send writes each command by itself and pauses after it, since some firmware
// takes only one from a USB packet.
func (l *link) send(pause time.Duration, commands ...string) error {
	for _, command := range commands {
		if err := l.write(command); err != nil {
			return err
		}
		time.Sleep(pause)
	}
	return nil
}

// write has the time-out that neither serial library has.
func (l *link) write(command string) error {
	written := make(chan error, 1)
	go func() {
		_, err := io.WriteString(l.port, command)
		written <- err
	}()
	for range replyTime / waitStep {
		select {
		case err := <-written:
			if err != nil {
				return errUnplugged
			}
			return nil
		case <-time.After(waitStep):
		}
	}
	return errDeaf
}

// excerpt quotes the start of what a device said.
func excerpt(said []byte) string {
	const most = 24
	if len(said) > most {
		return fmt.Sprintf("%+q...", said[:most])
	}
	return fmt.Sprintf("%+q", said)
}
