package reports

import (
	"bufio"
	"encoding/json"
	"io"
	"strconv"

	"github.com/ledscope/ledscope"
	"github.com/ledscope/ledscope/logic"
)

// Stream writes items as they come, in constant memory.
type Stream[T any] struct {
	w      *bufio.Writer
	write  func(T)
	finish func(fault error)
}

func newStream[T any](w io.Writer) *Stream[T] {
	return &Stream[T]{w: bufio.NewWriterSize(w, 64<<10), finish: func(error) {}}
}

// Write adds an item. The error is the output's first.
func (s *Stream[T]) Write(item T) error {
	s.write(item)
	_, err := s.w.Write(nil)
	return err
}

// Flush passes on all that was written so far.
func (s *Stream[T]) Flush() error { return s.w.Flush() }

// Close completes the output. A JSON document records the fault, if any, that cut it short.
func (s *Stream[T]) Close(fault error) error {
	s.finish(fault)
	return s.w.Flush()
}

// asJSON makes the stream write an object per line, or one document with the objects in a list.
func (s *Stream[T]) asJSON(format Format, setup *ledscope.Setup, list string, encode func(*object, T)) {
	o := &object{untimed: setup.Info.Untimed}
	before, between, after := "", "", "\n"
	if format == JSON {
		o.open()
		o.number("schema", schema)
		o.text("file", setup.Name)
		o.text("bus", string(setup.Bus))
		if setup.Chip != nil {
			o.text("chip", setup.Chip.Name)
		}
		o.key(list)
		s.w.Write(append(o.buf, '['))
		before, between, after = "\n", ",\n", ""
		s.finish = func(fault error) {
			o.buf = append(o.buf[:0], "\n]"...)
			if fault != nil {
				o.text("error", fault.Error())
			}
			s.w.Write(append(o.buf, "}\n"...))
		}
	}
	s.write = func(item T) {
		o.buf = append(o.buf[:0], before...)
		before = between
		o.open()
		encode(o, item)
		o.close()
		o.buf = append(o.buf, after...)
		s.w.Write(o.buf)
	}
}

// object builds JSON by hand, since reflection would take most of a decode's time.
type object struct {
	buf     []byte
	untimed bool
}

func (o *object) open()  { o.buf = append(o.buf, '{') }
func (o *object) close() { o.buf = append(o.buf, '}') }

func (o *object) separate() {
	if last := o.buf[len(o.buf)-1]; last != '{' && last != '[' {
		o.buf = append(o.buf, ',')
	}
}

func (o *object) key(name string) {
	o.separate()
	o.buf = append(append(append(o.buf, '"'), name...), '"', ':')
}

func (o *object) raw(name, value string) {
	o.key(name)
	o.buf = append(o.buf, value...)
}

func (o *object) number(name string, value int64) {
	o.key(name)
	o.buf = strconv.AppendInt(o.buf, value, 10)
}

func (o *object) text(name, value string) {
	o.key(name)
	o.quote(value)
}

// textOrNull writes an empty value as unknown.
func (o *object) textOrNull(name, value string) {
	if value == "" {
		o.raw(name, "null")
	} else {
		o.text(name, value)
	}
}

func (o *object) quote(value string) {
	for i := range len(value) {
		if c := value[i]; c < ' ' || c > '~' || c == '"' || c == '\\' {
			quoted, _ := json.Marshal(value) // a string always encodes
			o.buf = append(o.buf, quoted...)
			return
		}
	}
	o.buf = append(append(append(o.buf, '"'), value...), '"')
}

func (o *object) hex(name string, data []byte, unseen bool) {
	o.key(name)
	o.buf = append(appendHex(append(o.buf, '"'), data, unseen), '"')
}

// list writes n items, each by a call to item.
func (o *object) list(name string, n int, item func(i int)) {
	o.raw(name, "[")
	for i := range n {
		o.separate()
		item(i)
	}
	o.buf = append(o.buf, ']')
}

func (o *object) texts(name string, values []string) {
	o.list(name, len(values), func(i int) { o.quote(values[i]) })
}

// instant writes a time under nsKey, or without a time base a sample number under sampleKey.
func (o *object) instant(nsKey, sampleKey string, t logic.Time) {
	if o.untimed {
		o.raw(nsKey, "null")
		nsKey = sampleKey
	}
	o.key(nsKey)
	o.buf = appendNanos(o.buf, t)
}

// appendNanos appends a time in nanoseconds, exactly.
func appendNanos(text []byte, t logic.Time) []byte {
	if t < 0 {
		text, t = append(text, '-'), -t
	}
	text = strconv.AppendInt(text, int64(t/logic.Nanosecond), 10)
	if rest := t % logic.Nanosecond; rest != 0 {
		text = append(text, '.')
		for unit := logic.Time(100); rest != 0; rest, unit = rest%unit, unit/10 {
			text = append(text, '0'+byte(rest/unit))
		}
	}
	return text
}

// nanos is a time that encoding/json writes in nanoseconds.
type nanos logic.Time

func (n nanos) MarshalJSON() ([]byte, error) { return appendNanos(nil, logic.Time(n)), nil }

func nanosIf(present bool, t logic.Time) *nanos {
	if !present {
		return nil
	}
	return new(nanos(t))
}

// writeDocument writes a value as indented JSON, or on one line for JSONL.
func writeDocument[T any](w io.Writer, format Format, value T) error {
	encoder := json.NewEncoder(w)
	encoder.SetEscapeHTML(false)
	if format == JSON {
		encoder.SetIndent("", "  ")
	}
	return encoder.Encode(value)
}

// writeList writes the document for JSON, and its items for JSONL.
func writeList[Item, Document any](w io.Writer, format Format, items []Item, document Document) error {
	if format == JSON {
		return writeDocument(w, format, document)
	}
	for _, item := range items {
		if err := writeDocument(w, format, item); err != nil {
			return err
		}
	}
	return nil
}
