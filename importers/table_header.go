package importers

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/ledscope/ledscope/logic"
)

const (
	maxColumns  = 1024
	maxPreamble = 1000 // lines above the first row
)

var (
	timeLabelPattern   = pattern(`(?i)^(?:(?:time|times|time ?stamp)(?:\s*[\[(].*[\])]|[ _/.,]+\S{0,2}s|[munpµ]s)?|(?:milli|micro|nano|pico)?seconds?|millis|micros|nanos)$`)
	sampleLabelPattern = pattern(`(?i)^samples?(?:[ _]?(?:number|index|#))?$`)
	labelUnitPattern   = pattern(`[\[(]\s*(.*?)\s*[\])]$|(?:[ _/.,]|^(?i:time(?:stamp)?))([^\s_/.,]{0,2}[sS])$`)
	ratePattern        = pattern(`(?i)^[;#"\s]*(?:META )?sample ?rate\s*:\s*([^";\t]*)`)
	decodedPattern     = pattern(`(?i)^(?:analyzer name|packet id|start_time|decoded protocol result)$`)
	decodedRowPattern  = pattern(`(?i)^(?:name,type,|id,time ?\[ns\],|time ?\[s\],value,parity error)`)
	hexBytePattern     = pattern(`^0[xX][[:xdigit:]]{2,}$`)
)

// commentRate returns the rate that a comment states, if any.
func commentRate(line []byte) logic.Rate {
	match := ratePattern().FindSubmatch(line)
	if match == nil {
		return 0
	}
	rate, _ := statedRate(strings.TrimRight(string(match[1]), ", "))
	return rate
}

// tableHeader works out a table's layout from what comes before its first row,
// and from as few rows as will do.
type tableHeader struct {
	*table
	opts       Options
	labelRow   []byte // the last line above the rows that is no comment
	nameRow    []byte // and the one before it
	labelLine  int64
	labels     []string
	sigrok     sigrokComments
	scope      scopeSettings
	ignored    []int // columns
	laterTimes []int // the time columns after the first
	info       logic.Info
}

func (s *source) openTable(in *input, opts Options) (parser, logic.Info, error) {
	h := tableHeader{table: &table{in: in, timeColumn: noColumn}, opts: opts}
	h.sigrok.certain = opts.Format == formatSigrokCSV
	for _, step := range []func() error{h.findFirstRow, h.findColumns, h.findAxis, h.findKinds} {
		if err := step(); err != nil {
			return nil, logic.Info{}, err
		}
	}
	p, err := h.assemble(s)
	h.info.Channels = h.names
	h.info.Format = cmp.Or(opts.Format, h.producer())
	return p, h.info, err
}

func (h *tableHeader) producer() string {
	if h.sigrok.certain {
		return formatSigrokCSV
	}
	if h.scope.inVolts || h.scope.units != nil {
		return formatCSV
	}
	if label := strings.ToLower(h.label(0)); label == "time [s]" || label == "time[s]" {
		return formatSaleaeCSV
	}
	return formatCSV
}

func (h *tableHeader) label(column int) string {
	if column < 0 || column >= len(h.labels) {
		return ""
	}
	return h.labels[column]
}

// findFirstRow consumes the comments, titles and labels.
func (h *tableHeader) findFirstRow() error {
	for h.in.line <= maxPreamble {
		line, size, err := h.in.awaitLine(0)
		switch {
		case errors.Is(err, io.EOF):
			return fault(0, "found no row of samples", exportOrName)
		case err != nil:
			return err
		case bytes.IndexByte(line, 0) >= 0:
			return fault(0, notText, exportOrName)
		case isBlank(line):
		case isComment(line):
			h.stated = cmp.Or(commentRate(line), h.stated)
			h.sigrok.note(line)
			h.scope.note(line)
		default:
			h.separator = guessSeparator(line)
			h.labels = splitLabels(h.labelRow, h.separator)
			h.joinUnitRow()
			cells := trimEmpty(splitRow(nil, line, h.separator), 0)
			if len(cells) > maxColumns {
				return fault(h.in.line, fmt.Sprintf("the row has more than the limit of %d columns", maxColumns), exportFewer)
			}
			if settingsBeside(cells) {
				h.labelBesideSettings(len(cells))
				return nil
			}
			if h.isRow(cells) {
				h.width = cmp.Or(len(h.labels), len(cells))
				return nil
			}
			if isDecoded(cells) {
				return fault(h.in.line, "this is a table of decoded results, not of levels", `export the raw channels instead: in Saleae Logic, "Export Raw Data" as CSV`)
			}
			h.stated = cmp.Or(commentRate(line), h.stated)
			h.scope.note(line)
			h.nameRow, h.labelRow, h.labelLine = h.labelRow, bytes.Clone(line), h.in.line
		}
		h.in.consume(size, 1)
	}
	remedy := exportOrName
	if h.sigrok.certain {
		remedy = "sigrok writes analog channels so; leave them out, e.g. with sigrok-cli -C D0,D1,D2"
	}
	return fault(0, fmt.Sprintf("found no row of samples in the first %d lines", maxPreamble), remedy)
}

// isDecoded recognises an analyzer's results by their labels, or without those
// by a time that is followed by bytes.
func isDecoded(cells [][]byte) bool {
	if len(cells) > 2 && isTime(cells[0]) && slices.ContainsFunc(cells, hexBytePattern().Match) {
		return true
	}
	joined := bytes.Join(cells, []byte(","))
	return slices.ContainsFunc(cells, decodedPattern().Match) || decodedRowPattern().Match(joined)
}

func splitLabels(line []byte, separator byte) (labels []string) {
	for _, cell := range trimEmpty(splitRow(nil, line, separator), 0) {
		labels = append(labels, strings.ReplaceAll(cleanName(string(cell)), `""`, `"`))
	}
	return labels
}

func isTimeLabel(label string) bool {
	return timeLabelPattern().MatchString(label) || sampleLabelPattern().MatchString(label)
}

// isRow tells the first row from a title or the labels. It may drop the labels
// found so far, if they turn out to be a title.
func (h *tableHeader) isRow(cells [][]byte) bool {
	texts := make([]string, len(cells))
	for i, cell := range cells {
		texts[i] = cleanName(string(cell))
	}
	timeColumn := slices.IndexFunc(h.labels, isTimeLabel)
	switch {
	case len(cells) == 0, slices.ContainsFunc(texts, isTimeLabel):
		return false
	case h.labelRow == nil && slices.Equal(texts, h.sigrok.names):
		return false
	case timeColumn != noColumn && len(h.labels) > 1 && timeColumn < len(cells) && isTime(cells[timeColumn]):
		return true
	case isNumbering(texts):
		return false
	case len(cells) == len(h.labels) && len(cells) > 1 && allLevels(cells[1:]) && (timeColumn != noColumn || !isName(cells[0])):
		return true // perhaps a damaged one, which must not pass for labels
	case allValues(cells) && slices.ContainsFunc(cells, isFraction) && (len(cells) > 1 || len(h.labels) == 1 && h.expectsVolts()):
	case !allValues(cells) || !slices.ContainsFunc(cells, isLevel):
		return len(cells) == len(h.labels) && len(cells) > 1 && (isLevel(cells[0]) || allValues(cells))
	}
	if len(h.labels) == 1 && len(cells) > 1 {
		h.labels = nil
	}
	return true
}

// isNumbering recognises channels that are named by number, as in "0,1,2,5".
func isNumbering(texts []string) bool {
	last := -1
	for _, text := range texts {
		number, err := strconv.Atoi(text)
		if err != nil || number <= last || number > maxColumns || text != strconv.Itoa(number) {
			return false
		}
		last = number
	}
	return last > 1
}

// expectsVolts tells a lone column of voltages from a title that is a number.
func (h *tableHeader) expectsVolts() bool {
	_, stated := h.voltUnit(0)
	return stated || channelLabelPattern().MatchString(h.label(0)) || h.stated != 0 || h.scope.rate != 0
}

func isFraction(cell []byte) bool {
	d, rest, ok := parseDecimal(cell)
	return ok && len(rest) == 0 && (len(d.fraction) > 0 || d.exponent < 0)
}

func isName(cell []byte) bool { return len(cell) > 0 && cell[0]|0x20-'a' <= 'z'-'a' }

// peek shows the rows from the first on to visit, without consuming them, until
// it returns false. A faulty row ends the look; the parser reports it in its turn.
func (h *tableHeader) peek(visit func(cells [][]byte) bool) {
	for offset := 0; offset < maxPeek; {
		line, size, err := h.in.awaitLine(offset)
		if err != nil {
			return
		}
		if offset += size; isBlank(line) || isComment(line) {
			continue
		}
		if cells := h.split(line); len(cells) < h.width || !visit(cells) {
			return
		}
	}
}

// firstCells returns a column's first few cells, stopping at one that settles
// the matter in hand.
func (h *tableHeader) firstCells(column int, settles func([]byte) bool) (cells [][]byte) {
	const enough = 3 // a count of samples passes 1 by then
	h.peek(func(row [][]byte) bool {
		cells = append(cells, bytes.Clone(row[column]))
		return len(cells) < enough && !settles(row[column])
	})
	return cells
}

// startsWithTime reports whether a first column with no telling label holds times.
func (h *tableHeader) startsWithTime() bool {
	onlyTime := func(cell []byte) bool { return !isLevel(cell) && isTime(cell) }
	return h.width > 1 && slices.ContainsFunc(h.firstCells(0, onlyTime), onlyTime)
}
