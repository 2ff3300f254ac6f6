package evidence

import (
	"slices"

	"github.com/ledscope/ledscope/chipstate"
	"github.com/ledscope/ledscope/logic"
)

const (
	// switching is the state of an oscillator period during which power saving may have changed.
	switching = chipstate.Yes + 1
	states    = switching + 1
)

// savingWatch sorts intervals by the state of power saving. The hooks do not
// tell it, and each state has its own limits and so its own worst case.
type savingWatch struct {
	machine *chipstate.Machine
	state   chipstate.Flag
	// periods of the oscillator wait to see whether their frame changes the state.
	periods  []logic.Interval
	switched logic.Time // the end of the last frame that did
}

func watchSaving(chip *chipstate.Chip) *savingWatch {
	if chip == nil || !slices.ContainsFunc(chip.Limits, func(l chipstate.Limit) bool { return !l.PowerSaving.IsZero() }) {
		return nil
	}
	return &savingWatch{machine: chipstate.NewMachine(chip, chipstate.MachineOptions{FindingsOnly: true}), switched: -logic.MaxTime}
}

// between hands on the periods that lie outside any frame.
func (w *savingWatch) between(take func(logic.Interval, chipstate.Flag), afterGap bool) {
	w.release(take, logic.MaxTime)
	if afterGap {
		w.machine.Forget()
		w.state = w.machine.PowerSaving()
	}
}

func (w *savingWatch) frame(take func(logic.Interval, chipstate.Flag), f *logic.Frame) {
	w.machine.Apply(f)
	if state := w.machine.PowerSaving(); state != w.state {
		w.release(take, f.Start)
		w.state, w.switched = state, f.End
	}
	w.release(take, logic.MaxTime)
}

// release hands on the periods that were over by a time.
func (w *savingWatch) release(take func(logic.Interval, chipstate.Flag), until logic.Time) {
	w.periods = slices.DeleteFunc(w.periods, func(iv logic.Interval) bool {
		switch {
		case iv.Start+iv.Length > until:
			return false
		case iv.Start <= w.switched:
			take(iv, switching)
		default:
			take(iv, w.state)
		}
		return true
	})
}
