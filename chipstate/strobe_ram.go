package chipstate

import (
	"fmt"
	"math/bits"
)

func (m *strobeModel) setAddress(command byte, data []byte) {
	m.address = int(command & m.chip.AddressMask)
	if m.address >= m.chip.RAMBytes {
		m.out.command("address", func() string { return fmt.Sprintf("address %02X, outside the RAM", m.address) })
		m.out.finding(addressOutOfRange, func() string {
			return fmt.Sprintf("address %02X is past the last one, %02X; the chip ignores data until a valid address is set", m.address, m.chip.RAMBytes-1)
		})
		return
	}
	if len(data) == 0 {
		m.out.command("address", func() string { return fmt.Sprintf("address %02X", m.address) })
		return
	}
	if m.setting&operationBits != opWrite {
		m.out.finding(writeInReadMode, func() string {
			return fmt.Sprintf("display data was sent while the data setting is %02X, not a display write; the datasheet wants a write setting first, and the data is taken as stored", m.setting)
		})
	}
	m.write(data)
}

// write stores display data from the current address on.
func (m *strobeModel) write(data []byte) {
	if m.address == unknownAddress {
		m.ram = memory{}
		m.out.command("write", func() string {
			return count(len(data), "byte") + " at an address set before the capture; RAM is now unknown"
		})
		return
	}
	first, isFixed := m.address, m.setting&fixedAddress != 0
	stored := 0
	for _, value := range data {
		if m.address >= m.chip.RAMBytes {
			break
		}
		m.ram.store(m.address, value, 0xFF)
		m.out.Stored |= 1 << m.address
		stored++
		if !isFixed {
			m.address++
		}
	}
	m.out.command("write", func() string {
		switch {
		case stored == 0:
			return "nothing stored"
		case stored == 1:
			return fmt.Sprintf("RAM %02X", first)
		case isFixed:
			return fmt.Sprintf("RAM %02X, %d times over (fixed address)", first, stored)
		}
		return fmt.Sprintf("RAM %02X-%02X", first, m.address-1) + pick(m.assumed, " (auto-increment assumed)", "")
	})
	if lost := len(data) - stored; lost > 0 {
		m.out.finding(ramOverflow, func() string {
			return fmt.Sprintf("%s ran past the last address, %02X; the datasheet does not say where such data goes, and it is taken as dropped", count(lost, "byte"), m.chip.RAMBytes-1) +
				pick(m.assumed, " (auto-increment is assumed, as the capture has shown no data setting)", "")
		})
	}
}

func (m *strobeModel) drivenBits() *[maxWords]byte {
	if m.transposed() {
		return &m.mode.driven[1]
	}
	return &m.mode.driven[0]
}

// checkDriven reports set bits that the mode gives no pin, once for as long as they stay set.
func (m *strobeModel) checkDriven() {
	// The datasheets' own flow fills the RAM before it leaves the power-on mode.
	if m.mode == nil || !m.modeSeen && m.on != Yes {
		return
	}
	driven, first, fresh := m.drivenBits(), 0, 0
	for address := m.chip.RAMBytes - 1; address >= 0; address-- {
		stray := m.ram.words[address] &^ driven[address]
		if n := bits.OnesCount8(stray &^ m.undriven[address]); n > 0 {
			first, fresh = address, fresh+n
		}
		m.undriven[address] = stray
	}
	if fresh > 0 {
		m.out.finding(undrivenSegments, func() string {
			return fmt.Sprintf("mode %s has no output for %s set in RAM (first at address %02X, mask %02X); the chip lights nothing for them",
				m.mode.name, count(fresh, "bit"), first, m.undriven[first])
		})
	}
}

func (m *strobeModel) checkCleared() {
	if !m.watchClear {
		return
	}
	m.watchClear = false
	var driven *[maxWords]byte
	if m.mode != nil {
		driven = m.drivenBits()
	}
	m.out.checkCleared(&m.ram, m.chip.RAMBytes, driven)
}
