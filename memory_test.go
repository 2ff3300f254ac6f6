package ledscope_test

import (
	"bytes"
	"fmt"
	"io"
	"runtime"
	"runtime/metrics"
	"testing"

	"github.com/ledscope/ledscope"
	"github.com/ledscope/ledscope/internal/wave"
	"github.com/ledscope/ledscope/logic"
)

// busyRows returns one display refresh as per-sample CSV rows at 24 MHz, with the bus never idle.
func busyRows() []byte {
	const rate = 24 * logic.Megahertz
	bus := wave.NewStrobe("DIN", "DOUT")
	bus.Now, bus.Timing.High, bus.Timing.Low, bus.Timing.Setup = us, 600*ns, 600*ns, 300*ns
	bus.Write(0x40)
	bus.Write(0xC0, 0x3F, 0, 0x06, 0, 0x5B, 0, 0x4F, 0, 0x66, 0, 0x6D, 0, 0x7D, 0)
	bus.Write(0x8B)
	bus.Read(0x42, 0x04, 0, 0)
	var rows []byte
	changes := bus.Sampled(rate, 0)
	for i, c := range changes[:len(changes)-1] {
		row := fmt.Appendf(nil, "%d,%d,%d,%d\n", c.Levels&1, c.Levels>>1&1, c.Levels>>2&1, c.Levels>>3&1)
		rows = append(rows, bytes.Repeat(row, int(rate.Index(changes[i+1].At)-rate.Index(c.At)))...)
	}
	return rows
}

// peakHeap checks a CSV of the given size and returns the most heap in use on the way.
func peakHeap(b *testing.B, size int) float64 {
	rows := busyRows()
	parts := []io.Reader{bytes.NewReader([]byte("; Samplerate: 24 MHz\nSTB,CLK,DIN,DOUT\n"))}
	block := bytes.Repeat(rows, 1<<20/len(rows))
	for range size / len(block) {
		parts = append(parts, bytes.NewReader(block))
	}
	runtime.GC()
	a := must[*ledscope.Analysis](b)(ledscope.OpenReader(b.Context(), "busy.csv", io.MultiReader(parts...), ledscope.Options{Chip: chipNamed(b, "bct72323")}))
	defer func() { _ = a.Close() }()
	sample, peak := []metrics.Sample{{Name: "/memory/classes/heap/objects:bytes"}}, uint64(0)
	a.Hooks.Changes = func([]logic.Change) {
		metrics.Read(sample)
		peak = max(peak, sample[0].Value.Uint64())
	}
	if result := must[*ledscope.Result](b)(a.Check(b.Context())); result.Frames < int64(size/len(rows)) {
		b.Fatalf("only %d frames", result.Frames)
	}
	return float64(peak) / (1 << 20)
}

func BenchmarkMemoryIsFlat(b *testing.B) {
	for b.Loop() {
		small, large := peakHeap(b, 30e6), peakHeap(b, 300e6)
		b.ReportMetric(small, "MiB@30MB")
		b.ReportMetric(large, "MiB@300MB")
		b.ReportMetric(large/small, "ratio")
	}
}
