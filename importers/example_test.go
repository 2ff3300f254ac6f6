package importers_test

import (
	"errors"
	"fmt"
	"io"
	"log"
	"strings"

	"github.com/ledscope/ledscope/importers"
)

func ExampleNewReader() {
	const capture = `Time [s],SCL,SDA
0.000000000,1,1
0.000004000,1,0
0.000009000,0,0
0.000020000,0,0
`
	src, err := importers.NewReader("digital.csv", strings.NewReader(capture), importers.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(src.Info().Format)
	if err := src.Select([]int{0, 1}); err != nil {
		log.Fatal(err)
	}
	for {
		changes, err := src.Next()
		if errors.Is(err, io.EOF) {
			break
		} else if err != nil {
			log.Fatal(err)
		}
		for _, c := range changes {
			fmt.Printf("%v: SCL %d, SDA %d\n", c.At, c.Levels&1, c.Levels>>1)
		}
	}
	if err := src.Close(); err != nil {
		log.Fatal(err)
	}
	// Output:
	// saleae-csv
	// 0 ns: SCL 1, SDA 1
	// 4 us: SCL 1, SDA 0
	// 9 us: SCL 0, SDA 0
	// 20 us: SCL 0, SDA 0
}
