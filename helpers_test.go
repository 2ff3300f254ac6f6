package ledscope_test

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/ledscope/ledscope"
	"github.com/ledscope/ledscope/chipstate"
	"github.com/ledscope/ledscope/internal/wave"
	"github.com/ledscope/ledscope/logic"
)

const (
	ns = logic.Nanosecond
	us = logic.Microsecond
	ms = logic.Millisecond
)

// failer is what testing.T and rapid.T share.
type failer interface {
	Helper()
	Fatalf(format string, args ...any)
}

func must[T any](t failer) func(T, error) T {
	return func(value T, err error) T {
		t.Helper()
		if err != nil {
			t.Fatalf("%v", err)
		}
		return value
	}
}

func chipNamed(t failer, name string) *chipstate.Chip {
	t.Helper()
	return must[*chipstate.Chip](t)(chipstate.Lookup(name))
}

type outcome struct {
	*ledscope.Result
	events []ledscope.Event
}

func collect(t failer, a *ledscope.Analysis) outcome {
	t.Helper()
	defer func() { _ = a.Close() }()
	var o outcome
	o.Result = must[*ledscope.Result](t)(a.Run(context.Background(), func(e *ledscope.Event) error {
		kept := *e
		kept.Frame = e.Clone()
		kept.Commands, kept.Findings, kept.Changed = slices.Clone(e.Commands), slices.Clone(e.Findings), slices.Clone(e.Changed)
		o.events = append(o.events, kept)
		return nil
	}))
	return o
}

func runFile(t failer, path string, opts ledscope.Options) outcome {
	t.Helper()
	return collect(t, must[*ledscope.Analysis](t)(ledscope.Open(context.Background(), path, opts)))
}

func runSource(t failer, source *wave.Source, opts ledscope.Options) outcome {
	t.Helper()
	return collect(t, must[*ledscope.Analysis](t)(ledscope.OpenSource(context.Background(), "wave", source, opts)))
}

// runExact analyses a waveform at its true times.
func runExact(t failer, w *wave.Wave, opts ledscope.Options) outcome {
	t.Helper()
	opts.Resolution = new(logic.Time(0))
	return runSource(t, &wave.Source{Names: w.Names, Changes: w.Changes()}, opts)
}

func (o outcome) row(t failer, id string) chipstate.Timing {
	t.Helper()
	for _, row := range o.Timing {
		if row.Limit.ID == id {
			return row
		}
	}
	t.Fatalf("no row for %s", id)
	return chipstate.Timing{}
}

func (o outcome) with(verdict chipstate.Verdict) []string {
	var ids []string
	for _, row := range o.Timing {
		if row.Verdict == verdict {
			ids = append(ids, row.Limit.ID)
		}
	}
	return ids
}

func rulesOf(findings []chipstate.Finding) string {
	var rules []string
	for _, f := range findings {
		rules = append(rules, f.Rule)
	}
	return strings.Join(rules, " ")
}

func hex(data []byte) string { return fmt.Sprintf("% X", data) }

func acks(f *logic.Frame) string {
	var text string
	for _, ack := range f.Acks {
		text += map[bool]string{true: "A", false: "N"}[ack]
	}
	return text
}
