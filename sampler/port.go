package sampler

import (
	"errors"
	"fmt"
	"io/fs"
)

var (
	errBusy      = errors.New("the port is busy; close the program that has it, such as PulseView or a serial monitor")
	errNotSerial = errors.New(`this is not a serial port; "ledscope ports" lists them`)
)

func errBaud(baud int) error {
	return fmt.Errorf("the port cannot run at %d baud; pass a standard speed, e.g. --baud 115200 or --baud 921600", baud)
}

func explainOpen(err error) error {
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return errors.New(`no such port; plug the sampler in ("ledscope ports" lists the ports)`)
	case errors.Is(err, fs.ErrPermission):
		return errors.New(`no permission to open the port; on Linux, join the dialout group ("sudo usermod -aG dialout $USER") and log in again`)
	}
	return err
}
