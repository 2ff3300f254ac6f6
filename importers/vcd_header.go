package importers

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"math"
	"strconv"
	"strings"

	"github.com/ledscope/ledscope/logic"
)

const (
	maxSignals   = 1 << 18 // identifiers, and also channels: a vector has one per bit
	maxNameBytes = 16 << 20
)

var (
	timescalePattern = pattern(`^([1-9]\d{0,5})(?:\.0*)?([munpf]?s)$`)
	acquiredPattern  = pattern(`Acquisition with \d+/\d+ channels at (.+)$`)
	rangePattern     = pattern(`^(.+?) ?\[ ?(-?\d{1,9}) ?: ?(-?\d{1,9}) ?\]$`)
)

// looksLikeVCD reports whether the text begins with a keyword. sigrok-cli may
// put META lines first.
func looksLikeVCD(in *input) bool {
	for at, inMeta := 0, false; at < maxPeek && in.need(at+1); at++ {
		switch c := in.data()[at]; {
		case c == '\n' || c == '\r':
			inMeta = false
		case inMeta || c == ' ' || c == '\t':
		case in.hasAt(at, "META "):
			inMeta = true
		default:
			return c == '$'
		}
	}
	return false
}

// vcdHeader gathers the declarations.
type vcdHeader struct {
	*vcd
	scopes    []string // the dotted path at each depth
	rate      logic.Rate
	nameBytes int
}

func openVCD(in *input, opts Options) (parser, logic.Info, error) {
	v := &vcd{in: in, signals: map[string]*signal{}}
	h := vcdHeader{vcd: v, scopes: []string{""}}
	if err := h.read(); errors.Is(err, io.EOF) {
		return refuse(v.wordLine, "the file ends before $enddefinitions", exportAgain)
	} else if err != nil {
		return nil, logic.Info{}, err
	}
	if len(v.names) == 0 {
		return refuse(v.wordLine, "the dump declares no digital signal", "add the bus lines to it")
	}
	info := logic.Info{Format: formatVCD, Channels: v.names, Rate: cmp.Or(opts.Rate, h.rate)}
	if v.scale == 0 {
		v.clock = newClock(info.Rate)
		v.lastTick, info.Untimed = v.clock.lastIndex, info.Rate == 0
	} else {
		v.lastTick = (math.MaxInt64 - v.divisor) / v.scale
	}
	return v, info, nil
}

func (h *vcdHeader) awaitWord() (string, error) {
	for {
		if word, err := h.bufferedWord(); !errors.Is(err, errStarved) {
			return string(word), err
		}
		h.in.fill()
	}
}

// arguments returns the words up to $end. Only a comment has many, and the
// rest of those are dropped.
func (h *vcdHeader) arguments() ([]string, error) {
	const maxKept = 32
	var kept []string
	for {
		word, err := h.awaitWord()
		if err != nil || word == "$end" {
			return kept, err
		}
		if len(kept) < maxKept {
			kept = append(kept, word)
		}
	}
}

func (h *vcdHeader) read() error {
	for inMeta := false; ; {
		keyword, err := h.awaitWord()
		if err != nil {
			return err
		}
		if keyword[0] != '$' {
			if inMeta = inMeta || keyword == "META"; inMeta {
				continue
			}
			return fault(h.wordLine, "found "+quote(keyword)+" where a VCD keyword such as $var belongs", exportKnown)
		}
		inMeta = false
		args, err := h.arguments()
		if err != nil || keyword == "$enddefinitions" {
			return err
		}
		if err := h.declare(keyword, args); err != nil {
			return err
		}
		if h.nameBytes > maxNameBytes {
			return fault(h.wordLine, fmt.Sprintf("the names take more than the limit of %d bytes", maxNameBytes), dumpLess)
		}
	}
}

const dumpLess = "dump only the scope that holds the bus"

func (h *vcdHeader) declare(keyword string, args []string) error {
	switch keyword {
	case "$comment":
		if match := acquiredPattern().FindStringSubmatch(strings.Join(args, " ")); match != nil {
			h.rate, _ = statedRate(match[1]) // the times do not depend on it
		}
	case "$timescale":
		return h.setTimescale(strings.Join(args, ""))
	case "$scope":
		path := cleanName(strings.Join(args[min(1, len(args)):], " "))
		if outer := h.scopes[len(h.scopes)-1]; outer != "" {
			path = outer + "." + path
		}
		h.scopes = append(h.scopes, path)
		h.nameBytes += len(path) + wordSize
	case "$upscope":
		h.scopes = h.scopes[:max(1, len(h.scopes)-1)]
	case "$var":
		return h.declareVariable(args)
	}
	return nil
}

func (h *vcdHeader) setTimescale(text string) error {
	match := timescalePattern().FindStringSubmatch(strings.ToLower(text))
	if match == nil {
		return fault(h.wordLine, quote(text)+" is not a timescale", "write one like 1 ns")
	}
	h.scale, _ = strconv.ParseInt(match[1], 10, 64) // the pattern admits only digits
	h.divisor = 1
	if exponent, ok := unitExponent(match[2]); ok {
		h.scale *= powersOfTen[exponent]
	} else {
		h.divisor = 1000 // femtoseconds
	}
	return nil
}

// declareVariable takes a type, a width, an identifier, a name and perhaps a range.
func (h *vcdHeader) declareVariable(args []string) error {
	if len(args) < 4 || !isDigits(args[1]) {
		return fault(h.wordLine, quote("$var "+strings.Join(args, " "))+" lacks a type, width, identifier or name", exportAgain)
	}
	width, _ := strconv.Atoi(args[1]) // too many digits give the largest int
	switch args[0] {
	case "real", "realtime", "shortreal", "real_parameter", "string", "event":
		width = 0
	}
	if width > maxSignals-len(h.names) || len(h.signals) == maxSignals {
		return fault(h.wordLine, fmt.Sprintf("the dump has more than the limit of %d signal bits", maxSignals), dumpLess)
	}
	id := args[2]
	if h.signals[id] == nil {
		h.signals[id] = &signal{}
		h.nameBytes += len(id)
	}
	if len(id) == 1 {
		h.short[id[0]] = h.signals[id]
	}
	name := strings.ReplaceAll(cleanName(strings.Join(args[3:], " ")), " [", "[")
	rightmost, step := 0, 1
	if match := rangePattern().FindStringSubmatch(name); match != nil {
		leftmost, _ := strconv.Atoi(match[2]) // the pattern admits only digits
		rightmost, _ = strconv.Atoi(match[3])
		if name = match[1]; leftmost < rightmost {
			step = -1
		}
	}
	for bit := 0; bit < width && h.nameBytes <= maxNameBytes; bit++ {
		channel := logic.Channel{Name: name, Scope: h.scopes[len(h.scopes)-1]}
		if width > 1 {
			channel.Name += "[" + strconv.Itoa(rightmost+bit*step) + "]"
		}
		h.nameBytes += len(channel.Name)
		h.names = append(h.names, channel)
		h.channels = append(h.channels, signalBit{signal: h.signals[id], bit: bit})
	}
	return nil
}
