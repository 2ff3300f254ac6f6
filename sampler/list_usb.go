//go:build linux || windows

package sampler

import (
	"cmp"
	"fmt"
	"strings"

	"go.bug.st/serial/enumerator"
)

// vendors names the makers of the usual sampler boards and their USB bridges, by USB vendor ID.
var vendors = map[string]string{
	"0403": "FTDI bridge",
	"10C4": "Silicon Labs bridge",
	"1A86": "WCH bridge",
	"2341": "Arduino",
	"2E8A": "Raspberry Pi",
	"303A": "Espressif",
}

func listPorts() ([]Port, error) {
	found, err := enumerator.GetDetailedPortsList()
	var ports []Port
	for _, port := range found {
		ports = append(ports, describe(port))
	}
	return ports, err
}

func describe(port *enumerator.PortDetails) Port {
	if !port.IsUSB {
		return Port{Name: port.Name}
	}
	vendor := strings.ToUpper(port.VID)
	what := cmp.Or(port.Product, vendors[vendor], "device")
	return Port{port.Name, fmt.Sprintf("%s (USB %s:%s)", what, vendor, strings.ToUpper(port.PID))}
}
