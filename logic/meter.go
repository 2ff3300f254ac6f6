package logic

// Param names an interval between two edges that datasheets set limits on.
type Param uint8

// The intervals that ledscope measures.
const (
	ClkHigh       Param = iota // clock rise to fall
	ClkLow                     // clock fall to rise
	ClkPeriod                  // clock rise to rise
	DataSetup                  // data change to clock rise
	DataHold                   // clock rise (I2C: fall) to data change
	StbHigh                    // STB rise to fall, the gap between frames
	StbToClk                   // STB fall to the first clock edge
	ClkToStb                   // last clock rise to STB rise
	ReadWait                   // 8th clock rise of a read command to the next fall
	DoutFallDelay              // clock fall to DOUT fall
	DoutRiseDelay              // clock fall to DOUT rise
	StartHold                  // START to clock fall
	StartSetup                 // clock rise to repeated START
	StopSetup                  // clock rise to STOP
	BusFree                    // STOP to START
	ReadPeriod                 // clock rise to rise, while a two-wire chip sends its keys
	OscHigh                    // oscillator rise to fall
	OscLow                     // oscillator fall to rise
	OscPeriod                  // oscillator rise to rise
	RiseTime                   // 30% to 70% of an analog swing
	FallTime                   // 70% to 30% of an analog swing
	paramCount
)

var paramIDs = [paramCount]string{
	"clk_high", "clk_low", "clk_period", "data_setup", "data_hold",
	"stb_high", "stb_to_clk", "clk_to_stb", "read_wait", "dout_fall_delay", "dout_rise_delay",
	"start_hold", "start_setup", "stop_setup", "bus_free", "read_period",
	"osc_high", "osc_low", "osc_period", "rise_time", "fall_time",
}

// Params returns every parameter, in the order in which reports list them.
func Params() []Param {
	all := make([]Param, paramCount)
	for i := range all {
		all[i] = Param(i)
	}
	return all
}

// String returns the parameter's id, such as "clk_high".
func (p Param) String() string {
	if p >= paramCount {
		return "unknown"
	}
	return paramIDs[p]
}

// Interval is one measurement of a parameter.
type Interval struct {
	Start, Length Time
	Param         Param
	// Doubtful marks two edges in one sample that may have come in the other
	// order, in which case the interval did not occur at all.
	Doubtful bool
}

// Meter receives a decoder's measurements. A busy bus makes tens of millions a
// second and nearly all are unremarkable, so the meter counts each one but
// reports only those outside the range set with [Meter.Skip]. The zero Meter
// only counts.
type Meter struct {
	// Report, if not nil, receives every interval that is not skipped, in
	// order, at the next Flush.
	Report  func(Interval)
	gauges  [paramCount]gauge
	pending []Interval
}

type gauge struct {
	count int64
	low   Time   // shortest length to skip
	span  uint64 // how many lengths from low on to skip
}

// Measure records the interval between two edges.
func (m *Meter) Measure(p Param, from, to Time) {
	// Queueing in place of a call keeps this small enough to be inlined.
	g := &m.gauges[p]
	g.count++
	if uint64(to-from-g.low) >= g.span {
		m.pending = append(m.pending, Interval{Param: p, Start: from, Length: to - from})
	}
}

// Doubt records a [Interval.Doubtful] interval of no length. It is never skipped.
func (m *Meter) Doubt(p Param, at Time) {
	m.gauges[p].count++
	m.pending = append(m.pending, Interval{Param: p, Start: at, Doubtful: true})
}

// Flush reports the intervals recorded so far. A decoder calls it before it
// emits a frame and at the end of each batch.
func (m *Meter) Flush() {
	if len(m.pending) > 0 {
		m.report()
	}
}

func (m *Meter) report() {
	if m.Report != nil {
		for _, iv := range m.pending {
			m.Report(iv)
		}
	}
	m.pending = m.pending[:0]
}

// Skip stops the reports of p's intervals from low to high inclusive, in place
// of any earlier range. With low above high, all are reported.
func (m *Meter) Skip(p Param, low, high Time) {
	g := &m.gauges[p]
	g.low, g.span = low, 0
	if low <= high {
		g.span = uint64(high-low) + 1
	}
}

// Count returns how many intervals of p were measured, skipped ones included.
func (m *Meter) Count(p Param) int64 { return m.gauges[p].count }
