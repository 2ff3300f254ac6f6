package importers

import (
	"bytes"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/ledscope/ledscope/logic"
)

var (
	packedLabelPattern  = pattern(`(?i)^data\s*\[\s*(hex|bin|dec|ascii)\w*\s*\]$`)
	triggerLabelPattern = pattern(`(?i)^trigger\s*\[s\]$`)
)

func (h *tableHeader) findColumns() error {
	if h.width > maxColumns {
		return fault(h.labelLine, fmt.Sprintf("the header has more than the limit of %d columns", maxColumns), exportFewer)
	}
	unitLabels := slices.Contains(h.labels, sigrokUnitLabel)
	h.sigrok.certain = h.sigrok.certain || unitLabels
	if h.sigrokColumns() {
		return nil
	}
	h.timeColumn = slices.IndexFunc(h.labels, timeLabelPattern().MatchString)
	if h.timeColumn == noColumn {
		h.timeColumn = slices.IndexFunc(h.labels, sampleLabelPattern().MatchString)
	}
	if h.timeColumn == noColumn && !unitLabels && !channelLabelPattern().MatchString(h.label(0)) && h.startsWithTime() {
		h.timeColumn = 0
	}
	for column := range h.width {
		switch name := h.label(column); {
		case column == h.timeColumn, slices.Contains(h.ignored, column):
		case column == 0 && name == "" && h.timeColumn > 0: // the row numbers that pandas and R add
		case name != "" && name == h.label(h.timeColumn):
			h.laterTimes, h.ragged = append(h.laterTimes, column), true
		case unitLabels && name == sigrokTriggerLabel, triggerLabelPattern().MatchString(name):
		case h.timeColumn != noColumn && sampleLabelPattern().MatchString(name):
		case name == sigrokUnitLabel:
			h.addChannel("", column)
		default:
			h.addChannel(name, column)
		}
	}
	if len(h.names) == 0 {
		return fault(h.labelLine, "the table has times but no channel", exportKnown)
	}
	return h.findPacking()
}

func (h *tableHeader) addChannel(name string, column int) {
	h.names = append(h.names, namedChannel(name, len(h.names)))
	h.columns = append(h.columns, column)
}

// findPacking recognises a column that holds every channel as a bit of one number.
func (h *tableHeader) findPacking() error {
	if len(h.names) != 1 {
		return nil
	}
	const logicChannels, waveFormsChannels = 16, 32
	column, stem, count := h.columns[0], "Channel ", logicChannels
	if match := packedLabelPattern().FindStringSubmatch(h.label(column)); match != nil {
		if h.radix = map[string]int{"hex": 16, "dec": 10, "bin": 2}[strings.ToLower(match[1])]; h.radix == 0 {
			return fault(h.labelLine, "the channels are packed into characters", "export them again with a column for each, or as hex")
		}
	} else if h.scope.waveForms && strings.EqualFold(h.label(column), "data") {
		h.radix, stem, count = 10, "DIO ", waveFormsChannels
	} else {
		return nil
	}
	h.names, h.columns = nil, nil
	for bit := range count {
		h.addChannel(stem+strconv.Itoa(bit), column)
	}
	return nil
}

// packedLevels picks the selected channels from a packed cell.
func (t *table) packedLevels(cells [][]byte) (logic.Levels, error) {
	cell := cells[t.columns[0]]
	digits := bytes.ToLower(bytes.ReplaceAll(cell, []byte(" "), nil))
	switch t.radix {
	case 16:
		digits = bytes.TrimPrefix(digits, []byte("0x"))
	case 2:
		digits = bytes.TrimPrefix(digits, []byte("0b"))
	}
	value, err := strconv.ParseUint(string(digits), t.radix, len(t.names))
	if err != nil {
		return 0, fault(t.in.line, fmt.Sprintf("%s (column %d) is not a %d-bit number in base %d", quote(cell), t.columns[0]+1, len(t.names), t.radix), fixRow)
	}
	return logic.Levels(value).Pick(t.selected), nil
}

// cellCensus counts the sorts of cell in a column's first rows.
type cellCensus struct {
	zeros, ones      int // written as one digit
	integers, floats int // the other numbers
	texts, blanks    int
}

func (c *cellCensus) add(cell []byte) {
	if len(cell) == 1 && cell[0]&^1 == '0' {
		c.zeros, c.ones = c.zeros+int('1'-cell[0]), c.ones+int(cell[0]-'0')
	} else if _, digits := cutSign(cell); isDigits(digits) {
		c.integers++
	} else if _, ok := parseVolts(cell, 0); ok {
		c.floats++
	} else if len(cell) == 0 {
		c.blanks++
	} else if !isNaN(cell) {
		c.texts++
	}
}

func (c *cellCensus) numbers() int { return c.zeros + c.ones + c.integers + c.floats }

// mayBeAnalog is false for a column of 0s and 1s with a few damaged cells.
func (c *cellCensus) mayBeAnalog() bool { return c.floats > min(c.zeros, c.ones) }

// findKinds looks at the first rows, to tell levels from voltages and from
// decoded text, and to see whether the times are rounded. A pipe whose first row
// is plain is not made to wait for more.
func (h *tableHeader) findKinds() error {
	const maxRows = 4096
	census := make([]cellCensus, len(h.columns))
	ties, rows := tieSurvey{}, 0
	patient := h.in.stored || h.scope.waveForms
	h.peek(func(cells [][]byte) bool {
		for i, column := range h.columns {
			census[i].add(cells[column])
			patient = patient || h.radix == 0 && (len(cells[column]) != 1 || !isLevel(cells[column]))
		}
		ties.add(h.table, cells)
		rows++
		return patient && rows < maxRows
	})
	if h.keepsOrder = ties.merged; h.keepsOrder {
		h.info.TimingDoubt = roundedTimes
	}
	if h.radix != 0 {
		return nil
	}
	names, columns := h.names, h.columns
	h.names, h.columns = nil, nil
	var passed []string
	for i, c := range census {
		_, inVolts := h.voltUnit(columns[i])
		if c.numbers() == 0 && (c.texts > 0 || c.blanks == rows) && rows > 1 || h.scope.waveForms && c.texts >= c.numbers() {
			passed = append(passed, quote(names[i].Name))
			continue
		}
		names[i].Analog = inVolts || c.mayBeAnalog() || h.opts.Threshold.given && patient && c.ones <= c.integers && c.numbers() > 0
		h.names, h.columns = append(h.names, names[i]), append(h.columns, columns[i])
	}
	if len(h.names) == 0 {
		return fault(h.labelLine, "no column holds levels or voltages", exportKnown)
	}
	if len(passed) > 0 {
		h.info.Notes = append(h.info.Notes, "columns without levels are passed over: "+strings.Join(passed[:min(len(passed), 8)], ", "))
	}
	return nil
}
