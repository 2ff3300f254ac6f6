package glitch

import (
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/ledscope/ledscope/internal/proptest"
	"github.com/ledscope/ledscope/logic"
)

func edgesOf(changes []logic.Change, line int) (times []logic.Time) {
	for i := 1; i < len(changes); i++ {
		if (changes[i].Levels^changes[i-1].Levels)>>line&1 != 0 {
			times = append(times, changes[i].At)
		}
	}
	return times
}

// Each line must come out as it would from a filter that sees that line alone, all at once.
func TestLinesAreFilteredApartAndInAnyBatches(t *testing.T) {
	proptest.Check(t, func(t *rapid.T) {
		const width = 5
		changes := []logic.Change{{Kind: logic.Begin}}
		for _, step := range rapid.SliceOfN(rapid.IntRange(1, 8), 0, 60).Draw(t, "steps") {
			last := changes[len(changes)-1]
			changes = append(changes, logic.Change{At: last.At + logic.Time(step), Levels: last.Levels ^ logic.Levels(rapid.IntRange(1, 7).Draw(t, "lines"))})
		}
		f := New(width)
		var got []logic.Change
		for batch := range slices.Chunk(changes, rapid.IntRange(1, 9).Draw(t, "batch")) {
			got = append(got, f.Apply(batch, false)...)
		}
		got = append(got, f.Apply(nil, true)...)
		for line := range 3 {
			var want []logic.Time
			all := edgesOf(changes, line)
			for i := 0; i < len(all); i++ {
				if i+1 < len(all) && all[i+1]-all[i] < width {
					i++
				} else {
					want = append(want, all[i])
				}
			}
			if !slices.Equal(edgesOf(got, line), want) || int(f.Removed[line]) != (len(all)-len(want))/2 {
				t.Fatalf("line %d: %v became %v with %d removed, want %v", line, all, edgesOf(got, line), f.Removed[line], want)
			}
		}
	})
}
