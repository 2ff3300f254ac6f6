package sampler_test

import (
	"context"
	"fmt"
	"time"

	"github.com/ledscope/ledscope"
	"github.com/ledscope/ledscope/logic"
	"github.com/ledscope/ledscope/sampler"
)

// This prints a second of frames. It needs a sampler.
func Example() {
	ctx := context.Background()
	device, err := sampler.Open(ctx, sampler.Options{Port: "/dev/ttyACM0", Rate: 4 * logic.Megahertz, Channels: 3, Duration: time.Second})
	if err != nil {
		fmt.Println(err)
		return
	}
	analysis, err := ledscope.OpenSource(ctx, device.Name(), device, ledscope.Options{Bus: logic.FourWire, Map: "stb=0,clk=1,din=2"})
	if err == nil {
		_, err = analysis.Run(ctx, func(e *ledscope.Event) error {
			fmt.Printf("% X\n", e.Write)
			return nil
		})
		_ = analysis.Close()
	}
	fmt.Println(err)
}
