package main

import (
	"bufio"
	"bytes"
	"fmt"
	"os/exec"
	"strings"
	"testing"
	"time"

	"github.com/ledscope/ledscope/internal/wave"
	"github.com/ledscope/ledscope/logic"
)

func TestAFrameOnAPipeIsPrintedWhileThePipeStaysOpen(t *testing.T) {
	bus := wave.NewStrobe("DIO")
	bus.Write(0x8B)
	changes := bus.Sampled(logic.Megahertz, 0)
	for name, tc := range map[string]struct {
		flags, header string
		sample        func(logic.Levels) []byte
	}{
		"binary": {"--input-format binary --unitsize 2 --samplerate 1MHz --map stb=8,clk=9,dio=10", "",
			func(l logic.Levels) []byte { return []byte{0xFF, byte(l)} }},
		"sigrok CSV": {"", "; Channels (3/8): STB, CLK, DIO\n; Samplerate: 1 MHz\nlogic,logic,logic\n",
			func(l logic.Levels) []byte { return fmt.Appendf(nil, "%d,%d,%d\n", l&1, l>>1&1, l>>2) }},
	} {
		t.Run(name, func(t *testing.T) {
			data := []byte(tc.header)
			for i, c := range changes[:len(changes)-1] {
				data = append(data, bytes.Repeat(tc.sample(c.Levels), int((changes[i+1].At-c.At)/logic.Microsecond))...)
			}
			cmd := exec.Command("ledscope", strings.Fields("decode - --chip mc2302 --format jsonl "+tc.flags)...)
			in, _ := cmd.StdinPipe()
			out, _ := cmd.StdoutPipe()
			if err := cmd.Start(); err != nil {
				t.Fatal(err)
			}
			// Only a hang guard: the pipe is not closed until the frame has come.
			defer time.AfterFunc(time.Minute, func() { _ = cmd.Process.Kill() }).Stop()
			if _, err := in.Write(data); err != nil {
				t.Fatal(err)
			}
			line, err := bufio.NewReader(out).ReadString('\n')
			if !strings.HasPrefix(line, `{"start_ns":20000,`) || !strings.Contains(line, `"write":"8B"`) {
				t.Errorf("got %q, %v", line, err)
			}
			_ = in.Close()
			if err := cmd.Wait(); err != nil {
				t.Error(err)
			}
		})
	}
}
