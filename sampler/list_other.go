//go:build !linux && !windows

package sampler

import (
	"strings"

	"go.bug.st/serial"
)

// listPorts has names only, since the USB details need cgo on macOS.
func listPorts() ([]Port, error) {
	names, err := serial.GetPortsList()
	var ports []Port
	for _, name := range names {
		// On macOS each tty.X is the dial-in twin of a cu.X.
		if !strings.HasPrefix(name, "/dev/tty.") {
			ports = append(ports, Port{Name: name})
		}
	}
	return ports, err
}
