package importers

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"regexp"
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
	timeLabelPattern   = regexp.MustCompile(`(?i)^(?:(?:time|times|time ?stamp)(?:\s*[\[(].*[\])]|[ _/]+\S{0,2}s)?|(?:milli|micro|nano|pico)?seconds)$`)
	sampleLabelPattern = regexp.MustCompile(`(?i)^samples?(?:[ _]?(?:number|index|#))?$`)
	labelUnitPattern   = regexp.MustCompile(`[\[(]\s*(.*?)\s*[\])]$|[ _/](\S{0,2}[sS])$`)
	ratePattern        = regexp.MustCompile(`(?i)^[;#"\s]*(?:META )?sample ?rate\s*:\s*([^";\t]*)`)
	decodedPattern     = regexp.MustCompile(`(?i)^(?:analyzer name|packet id|start_time)$`)
)

// commentRate returns the rate that a comment states, if any.
func commentRate(line []byte) logic.Rate {
	match := ratePattern.FindSubmatch(line)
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
	opts      Options
	labelRow  []byte // the last line above the rows that is no comment
	labelLine int64
	labels    []string
	sigrok    sigrokComments
	info      logic.Info
}

func openTable(in *input, opts Options) (parser, logic.Info, error) {
	h := tableHeader{table: &table{in: in, timeColumn: noColumn}, opts: opts}
	h.sigrok.certain = opts.Format == formatSigrokCSV
	for _, step := range []func() error{h.findFirstRow, h.findColumns, h.findAxis} {
		if err := step(); err != nil {
			return nil, logic.Info{}, err
		}
	}
	h.info.Channels = h.names
	h.info.Format = cmp.Or(opts.Format, h.producer())
	return h.table, h.info, nil
}

func (h *tableHeader) producer() string {
	if h.sigrok.certain {
		return formatSigrokCSV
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
			return fault(0, "found no row of samples", exportKnown)
		case err != nil:
			return err
		case bytes.IndexByte(line, 0) >= 0:
			return fault(0, notText, exportKnown)
		case isBlank(line):
		case isComment(line):
			h.stated = cmp.Or(commentRate(line), h.stated)
			h.sigrok.note(line)
		default:
			h.separator = guessSeparator(line)
			h.labels = splitLabels(h.labelRow, h.separator)
			cells := trimEmpty(splitRow(nil, line, h.separator), 0)
			if len(cells) > maxColumns {
				return fault(h.in.line, fmt.Sprintf("the row has more than the limit of %d columns", maxColumns), "export fewer channels")
			}
			if h.isRow(cells) {
				h.width = cmp.Or(len(h.labels), len(cells))
				return nil
			}
			if slices.ContainsFunc(cells, decodedPattern.Match) {
				return fault(h.in.line, "this is a table of decoded results, not of levels", `use "Export Raw Data" and choose CSV`)
			}
			h.stated = cmp.Or(commentRate(line), h.stated)
			h.labelRow, h.labelLine = bytes.Clone(line), h.in.line
		}
		h.in.consume(size, 1)
	}
	return fault(0, fmt.Sprintf("found no row of samples in the first %d lines", maxPreamble), exportKnown)
}

func splitLabels(line []byte, separator byte) (labels []string) {
	for _, cell := range trimEmpty(splitRow(nil, line, separator), 0) {
		labels = append(labels, strings.ReplaceAll(cleanName(string(cell)), `""`, `"`))
	}
	return labels
}

func isTimeLabel(label string) bool {
	return timeLabelPattern.MatchString(label) || sampleLabelPattern.MatchString(label)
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

func (h *tableHeader) findColumns() error {
	if h.width > maxColumns {
		return fault(h.labelLine, fmt.Sprintf("the header has more than the limit of %d columns", maxColumns), "export fewer channels")
	}
	unitLabels := slices.Contains(h.labels, sigrokUnitLabel)
	h.sigrok.certain = h.sigrok.certain || unitLabels
	if h.sigrokColumns() {
		return nil
	}
	h.timeColumn = slices.IndexFunc(h.labels, timeLabelPattern.MatchString)
	if h.timeColumn == noColumn {
		h.timeColumn = slices.IndexFunc(h.labels, sampleLabelPattern.MatchString)
	} else if slices.Contains(h.labels[h.timeColumn+1:], h.labels[h.timeColumn]) {
		return fault(h.labelLine, "the table has more than one time column", "export the digital channels alone")
	}
	if h.timeColumn == noColumn && !unitLabels && h.startsWithTime() {
		h.timeColumn = 0
	}
	for column := range h.width {
		name := h.label(column)
		if column == h.timeColumn || unitLabels && name == sigrokTriggerLabel {
			continue
		}
		if name == sigrokUnitLabel {
			name = ""
		}
		h.addChannel(name, column)
	}
	if len(h.names) == 0 {
		return fault(h.labelLine, "the table has times but no channel", exportKnown)
	}
	return nil
}

func (h *tableHeader) addChannel(name string, column int) {
	h.names = append(h.names, namedChannel(name, len(h.names)))
	h.columns = append(h.columns, column)
}
