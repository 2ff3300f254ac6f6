package importers

import (
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/ledscope/ledscope/internal/analog"
	"github.com/ledscope/ledscope/logic"
)

const (
	maxAnalog = 64 // channels
	// openingSamples is how far Open looks for a channel's levels. One that has
	// not shown them by then is read to its end, but only if it is selected.
	openingSamples = 1 << 18
)

// voltage is the state of an analog channel.
type voltage struct {
	name      string
	threshold Threshold
	levels    analog.Levels
	settled   bool // the levels are final
	trigger   analog.Trigger
	meter     analog.Meter
}

// adopt takes the levels from a survey of the whole channel or of its start.
func (v *voltage) adopt(survey *analog.Survey, whole bool) {
	v.levels = survey.Levels()
	v.settled = whole || v.levels.Firm
	v.trigger, v.meter = v.levels.Trigger(), v.levels.Meter()
	if v.threshold.given {
		v.trigger = v.levels.TriggerAt(v.threshold.volts)
	}
}

// level takes the next sample. NaN stands for a missing one.
func (v *voltage) level(volts float64) level {
	switch {
	case math.IsNaN(volts):
		v.interrupt()
		return unknown
	case v.trigger.High(volts):
		return high
	}
	return low
}

func (v *voltage) interrupt() {
	v.trigger.Reset()
	v.meter.Reset()
}

// measure adds the slope, if any, that a sample at the timeline's instant completes.
func (v *voltage) measure(t *timeline, line int, volts float64) {
	if slope, done := v.meter.Step(t.now, volts); done {
		slope.Line = line
		t.slopes = append(t.slopes, slope)
	}
}

func tooManyAnalog() error {
	return fault(0, fmt.Sprintf("the capture has more than the limit of %d analog channels", maxAnalog), exportFewer)
}

func formatVolts(volts float64) string {
	return strconv.FormatFloat(math.Round(volts*100)/100+0, 'f', -1, 64) + " V"
}

// noteThresholds tells the user how the channels are read, where that is news.
func noteThresholds(info *logic.Info, channels []*voltage) {
	var chosen, flat, late []string
	for _, v := range channels {
		switch l := v.levels; {
		case v.threshold.given:
			if at := v.threshold.volts; l.Switches && (at <= l.Low || at >= l.High) {
				info.Notes = append(info.Notes, fmt.Sprintf("the threshold of %s is outside the swing of %s, %s to %s",
					formatVolts(at), v.name, formatVolts(l.Low), formatVolts(l.High)))
			}
		case !v.settled:
			late = append(late, v.name)
		case l.Switches:
			chosen = append(chosen, v.name+" "+formatVolts(l.Middle()))
		default:
			flat = append(flat, v.name)
		}
	}
	if len(late) > 0 {
		chosen = append(chosen, "mid-swing for "+strings.Join(late, " and "))
	}
	if len(flat) > 0 {
		chosen = append(chosen, "none for "+strings.Join(flat, " and ")+" (no logic swing)")
	}
	if len(chosen) > 0 {
		info.Notes = append(info.Notes, "analog thresholds: "+strings.Join(chosen, ", ")+"; --threshold sets another")
	}
}
