package importers

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strings"

	"github.com/ledscope/ledscope/internal/analog"
	"github.com/ledscope/ledscope/logic"
)

// voltColumn is an analog channel of a table.
type voltColumn struct {
	voltage
	exponent int     // of ten, from a cell to volts
	sparse   bool    // it is sampled less often than there are rows
	volts    float64 // in the latest row
}

func isNaN(cell []byte) bool {
	return bytes.EqualFold(cell, []byte("nan")) || cellLevel(cell) == unknown
}

// read takes the next cell.
func (v *voltColumn) read(cell []byte) level {
	switch volts, ok := parseVolts(cell, v.exponent); {
	case ok:
		v.volts = volts
	case len(cell) == 0 && v.sparse:
	case len(cell) == 0 || isNaN(cell):
		v.volts = math.NaN()
	default:
		return notLevel
	}
	return v.level(v.volts)
}

// measureSlopes follows a row whose time is set.
func (t *table) measureSlopes(out *timeline) {
	for line, channel := range t.selected {
		if v := t.voltages[channel]; v != nil && out.known {
			v.measure(out, line, v.volts)
		} else if v != nil {
			v.meter.Reset()
		}
	}
}

// assemble returns the parser. Voltages, and channels with times of their own,
// take more than one pass over the rows.
func (h *tableHeader) assemble(s *source) (parser, error) {
	count := 0
	for _, channel := range h.names {
		if channel.Analog {
			count++
		}
	}
	if count > maxAnalog {
		return nil, tooManyAnalog()
	} else if count == 0 && !h.ragged {
		return h.table, nil
	}
	rows, err := s.rest(h.in)
	if err != nil {
		return nil, err
	}
	line, afterCR := h.in.line, h.in.afterCR
	h.reopen = func() *input {
		in := newInput(io.NewSectionReader(rows, 0, rows.Size()))
		in.line, in.afterCR = line, afterCR
		return in
	}
	m := &merger{holds: true}
	var voltages []*voltage
	for _, t := range h.splitByTime() {
		voltages = append(voltages, h.prepareVoltages(t)...)
		m.add(t, len(t.names))
	}
	noteThresholds(&h.info, voltages)
	if len(voltages) > 0 && strings.HasPrefix(h.sigrok.version, "0.5.") {
		h.info.Notes = append(h.info.Notes, "libsigrok 0.5 can garble the voltages in its CSV, so use the .sr for the analog channels")
	}
	return m, nil
}

// splitByTime makes a table of each time column and the channels that follow it.
func (h *tableHeader) splitByTime() (tables []*table) {
	first := 0
	for i, timeColumn := range slices.Concat([]int{h.timeColumn}, h.laterTimes) {
		end := len(h.columns)
		if i < len(h.laterTimes) {
			end, _ = slices.BinarySearch(h.columns, h.laterTimes[i])
		}
		t := *h.table
		t.in, t.cells, t.timeColumn, t.names, t.columns = nil, nil, timeColumn, h.names[first:end], h.columns[first:end]
		tables, first = append(tables, &t), end
	}
	return tables
}

// prepareVoltages surveys the start of a table's analog columns. One that turns
// out to hold only 0.0 and 1.0 is digital after all.
func (h *tableHeader) prepareVoltages(t *table) (voltages []*voltage) {
	t.voltages = make([]*voltColumn, len(t.names))
	var channels []int
	for i, channel := range t.names {
		if channel.Analog {
			exponent, _ := h.voltUnit(t.columns[i])
			t.voltages[i] = &voltColumn{voltage: voltage{name: channel.Name, threshold: h.opts.Threshold}, exponent: exponent, volts: math.NaN()}
			channels = append(channels, i)
		}
	}
	if len(channels) == 0 {
		return nil
	}
	var ticks []int64
	surveys, whole := t.survey(channels, func(tick int64) bool {
		ticks = append(ticks, tick)
		return len(ticks) < openingSamples
	})
	sparse := false
	for i, channel := range channels {
		v := t.voltages[channel]
		if _, inVolts := h.voltUnit(t.columns[channel]); !surveys[i].notLevels && !inVolts && (whole || surveys[i].hasOne) {
			t.voltages[channel], t.names[channel].Analog = nil, false
			continue
		}
		v.adopt(&surveys[i].Survey, whole)
		v.sparse, sparse = surveys[i].sparse, sparse || surveys[i].sparse
		voltages = append(voltages, &v.voltage)
	}
	// A column of other numbers, added in a spreadsheet, says nothing about the timing.
	idle := !h.opts.Threshold.given && !slices.ContainsFunc(voltages, func(v *voltage) bool { return v.levels.Switches || !v.settled })
	if len(voltages) == 0 || idle && len(voltages) < len(t.names) {
		return voltages
	}
	if t.axis.kind == stamps || t.axis.kind == calendar {
		h.findGrid(t, ticks)
	}
	if sparse {
		h.info.TimingDoubt = "some rows lack a voltage, so the channels have no one sample rate"
	}
	return voltages
}

// findGrid sets the rate of a table of voltages, whose every row is a sample.
func (h *tableHeader) findGrid(t *table, ticks []int64) {
	var rate logic.Rate
	rate, t.grid = fitGrid(ticks, cmp.Or(h.scope.rate, h.stated))
	if rate == 0 && len(ticks) > 1 {
		h.info.TimingDoubt = cmp.Or(h.info.TimingDoubt, "the rows of voltages are unevenly spaced, or their times are rounded too far")
	} else if t.grid != nil && h.info.TimingDoubt == roundedTimes {
		h.info.TimingDoubt, t.keepsOrder = "", false
	}
	if h.info.Rate = h.opts.Rate; len(h.laterTimes) == 0 {
		h.info.Rate = cmp.Or(h.opts.Rate, rate)
	}
}

type columnSurvey struct {
	analog.Survey
	notLevels, hasOne    bool
	begun, blank, sparse bool
}

func (s *columnSurvey) add(cell []byte, exponent int) {
	volts, ok := parseVolts(cell, exponent)
	if !ok {
		s.blank = s.begun && len(cell) == 0
		return
	}
	s.Add(volts)
	s.notLevels, s.hasOne = s.notLevels || volts != 0 && volts != 1, s.hasOne || volts == 1
	s.begun, s.sparse = true, s.sparse || s.blank
}

// survey reads some analog channels for as long as more says, and reports whether
// that was to the end. A faulty row is the end too; the parser reports it in its turn.
func (t *table) survey(channels []int, more func(tick int64) bool) (surveys []columnSurvey, whole bool) {
	surveys = make([]columnSurvey, len(channels))
	for in := t.reopen(); ; {
		line, size, err := in.awaitLine(0)
		if err != nil {
			return surveys, true
		}
		if in.consume(size, 1); isBlank(line) || isComment(line) {
			continue
		}
		cells := t.split(line)
		if len(cells) != t.width {
			return surveys, true
		} else if t.exhausted(cells) {
			continue
		}
		var tick int64
		if t.timeColumn != noColumn {
			if tick, err = t.axis.tick(cells[t.timeColumn]); err != nil {
				return surveys, true
			}
		}
		for i, channel := range channels {
			surveys[i].add(cells[t.columns[channel]], t.voltages[channel].exponent)
		}
		if !more(tick) {
			_, _, err := in.awaitLine(0)
			return surveys, errors.Is(err, io.EOF)
		}
	}
}

// rewind starts the pass that parses, once every selected channel's levels are known.
func (t *table) rewind() {
	t.in = t.reopen()
	unsettled := slices.DeleteFunc(slices.Clone(t.selected), func(channel int) bool {
		return t.voltages[channel] == nil || t.voltages[channel].settled
	})
	if len(unsettled) > 0 {
		surveys, _ := t.survey(unsettled, func(int64) bool { return true })
		for i, channel := range unsettled {
			t.voltages[channel].adopt(&surveys[i].Survey, true)
		}
	}
}

// exhausted reports whether a row has nothing for this table, whose columns end
// before the others do.
func (t *table) exhausted(cells [][]byte) bool {
	return t.ragged && len(cells[t.timeColumn]) == 0 && !slices.ContainsFunc(t.columns, func(column int) bool { return len(cells[column]) > 0 })
}

func (t *table) badCell(channel int, cell []byte) error {
	place := fmt.Sprintf("channel %s (column %d) has %s", quote(t.names[channel].Name), t.columns[channel]+1, quote(cell))
	if t.names[channel].Analog {
		return fault(t.in.line, place+", not a voltage", fixRow)
	}
	if _, ok := parseVolts(cell, 0); ok {
		return fault(t.in.line, place+", not 0 or 1", `correct the row, or if these are voltages end the column's label with "(V)"`)
	}
	return fault(t.in.line, place+", not 0 or 1", "correct the row, or choose other channels with --map")
}
