package ledscope_test

import (
	"context"
	"fmt"
	"log"

	"github.com/ledscope/ledscope"
	"github.com/ledscope/ledscope/chipstate"
)

func Example() {
	ctx := context.Background()
	chip, _ := chipstate.Lookup("bct72323")
	capture, err := ledscope.Open(ctx, "testdata/captures/dvd-panel.csv", ledscope.Options{Chip: chip})
	if err != nil {
		log.Fatal(err)
	}
	defer func() { _ = capture.Close() }()
	result, err := capture.Run(ctx, func(e *ledscope.Event) error {
		for _, finding := range e.Findings {
			fmt.Printf("% X at %v: %s\n", e.Write, e.Start, finding.Rule)
		}
		return nil
	})
	fmt.Println(result.Frames, "frames:", result.Verdict, err)
	// Output:
	// 42 at 41.34 ms: read_wait
	// 11 frames: fail <nil>
}
