package chipstate

import (
	"fmt"
	"slices"

	"github.com/ledscope/ledscope/logic"
)

// lcdModel is the state machine of the PCF8576 family.
type lcdModel struct {
	chip   *lcdFamily
	out    *recorder
	groups []lcdGroup // one per I2C address
}

// lcdGroup is the cascade at one address. Its chips all obey every command,
// and differ only in their RAM.
type lcdGroup struct {
	address    byte
	answered   bool
	backplanes int // 0 until a mode is known
	modeSet    byte
	pointer    int
	subaddress int
	movedOn    bool // to a subaddress that is not known
	blink      byte
	banks      byte
	sleepSet   bool // the S bit, which takes hold at a STOP
	asleep     bool
	assumed    lcdAssumed
	watchClear bool // the capture began at reset and the display has not been on yet
	chips      [subaddresses]lcdChip
}

// lcdAssumed marks the settings that stand at their defaults unseen.
type lcdAssumed struct{ subaddress, blink, banks, sleep bool }

type lcdChip struct {
	name    string
	present bool // it has acknowledged data
	ram     memory
}

func (m *lcdModel) reset(powerOn bool) {
	m.groups = m.groups[:0]
	for _, address := range m.chip.Addresses {
		g := lcdGroup{address: byte(address), pointer: unknownAddress, assumed: lcdAssumed{true, true, true, true}}
		if powerOn {
			g.backplanes, g.pointer, g.assumed, g.watchClear = 4, 0, lcdAssumed{}, true
		}
		for i := range g.chips {
			g.chips[i].name = fmt.Sprintf("%02X.%d", address, i)
		}
		m.groups = append(m.groups, g)
	}
}

func (m *lcdModel) apply(f *logic.Frame) {
	if i := slices.Index(m.chip.Addresses, int(f.Address)); f.HasAddress && i >= 0 {
		m.out.Addressed = true
		m.transfer(&m.groups[i], f)
	}
	if f.Ending == logic.Stop {
		for i := range m.groups {
			m.groups[i].asleep = m.groups[i].sleepSet
		}
	}
}

func (m *lcdModel) transfer(g *lcdGroup, f *logic.Frame) {
	switch {
	case f.IsRead:
		m.out.finding(readUnsupported, fixed("the host asked to read, but this chip is write-only; it sends nothing"))
		return
	case !acked(f, 0):
		m.out.addressNack(f)
		return
	}
	g.answered = g.answered || len(f.Acks) > 0
	more := true
	for i := 0; more && i < len(f.Write); i++ {
		if !acked(f, i+1) {
			m.out.dataNack("command", f.Write[i])
			return
		}
		m.execute(g, f.Write[i]&^continuationBit)
		if more = f.Write[i]&continuationBit != 0; !more && i+1 < len(f.Write) {
			m.fill(g, f, i+1)
		}
	}
	m.checkCleared(g)
	if f.Ending != logic.Cut {
		m.checkEnding(g, f, more)
	}
}

func (m *lcdModel) checkEnding(g *lcdGroup, f *logic.Frame, awaitsCommand bool) {
	switch {
	case f.ExtraBits > 0:
		g.pointer = unknownAddress
		m.out.finding(partialByte, func() string {
			return fmt.Sprintf("the frame ended %s into a byte; the chip dropped that byte, and its pointer must be loaded again", count(f.ExtraBits, "bit"))
		})
	case len(f.Write) == 0:
		m.out.finding(emptyFrame, fixed("the frame holds an address and no command; the chip did nothing"))
	case awaitsCommand:
		m.out.finding(danglingContinuation, func() string {
			return fmt.Sprintf("the last command, %02X, has b7 set, which promises another; the chip carried it out and got no more", f.Write[len(f.Write)-1])
		})
	}
	m.out.missingStop(f)
}

func (m *lcdModel) execute(g *lcdGroup, command byte) {
	switch {
	case command < lcdModeSet:
		m.setPointer(g, int(command-lcdPointer))
	case command < lcdDeviceSelect:
		g.modeSet, g.backplanes = command, backplanesOf[command&multiplexBits]
		m.out.command("mode-set", func() string {
			return fmt.Sprintf("%s, %s, %s bias%s", pick(command&enableBit != 0, "enabled", "disabled"),
				multiplexNames[g.backplanes], g.bias(), pick(m.saving(g) == Yes, ", power saving", ""))
		})
	case command < lcdSleep:
		g.subaddress, g.assumed.subaddress, g.movedOn = int(command-lcdDeviceSelect), false, false
		m.out.command("device-select", func() string { return fmt.Sprintf("subaddress %d", g.subaddress) })
	case command < lcdBlink && m.chip.Sleep:
		g.sleepSet, g.assumed.sleep = command&sleepBit != 0, false
		g.asleep = g.asleep && g.sleepSet
		m.out.command("sleep", fixed(pick(g.sleepSet, "sleep from the next STOP", "awake")))
	case command < lcdBlink || command >= lcdUnassigned:
		m.out.command("reserved", func() string { return fmt.Sprintf("%02X is not a command of this chip", command) })
		m.out.finding(reservedCommand, func() string {
			return fmt.Sprintf("command %02X (without b7) is unassigned; what the chip does is undefined, and the state shown ignores it", command)
		})
	case command < lcdBankSelect:
		g.blink, g.assumed.blink = command-lcdBlink, false
		m.out.command("blink", func() string { return g.blinking() + pick(g.blink == alternateBit, " (banks would alternate)", "") })
		m.needBanks(g, command&alternateBit != 0, "blinking by alternate banks")
	default:
		g.banks, g.assumed.banks = command-lcdBankSelect, false
		m.out.command("bank-select", func() string {
			return fmt.Sprintf("write bank %d, show bank %d", g.banks&inputBankBit>>1, g.banks&outputBankBit)
		})
		m.needBanks(g, g.banks != 0, "bank select")
	}
}

func (m *lcdModel) setPointer(g *lcdGroup, pointer int) {
	g.pointer = pointer
	m.out.command("pointer", func() string { return fmt.Sprintf("S%d", pointer) })
	if pointer >= m.chip.Segments {
		m.out.finding(addressOutOfRange, func() string {
			return fmt.Sprintf("pointer %d is past the last output, S%d; where data goes is undefined, and it is taken as dropped", pointer, m.chip.Segments-1)
		})
	}
}

func (m *lcdModel) needBanks(g *lcdGroup, used bool, feature string) {
	if used && g.backplanes > 2 {
		m.out.finding(ineffectiveCommand, func() string {
			return fmt.Sprintf("%s needs static or 1:2 drive; in %s the chip has no second bank", feature, multiplexNames[g.backplanes])
		})
	}
}

// bankShift returns the RAM bit of backplane 0 in the bank that a bank-select bit chooses.
func (g *lcdGroup) bankShift(bit byte) int {
	if g.banks&bit != 0 && (g.backplanes == 1 || g.backplanes == 2) {
		return secondBank
	}
	return 0
}

func (g *lcdGroup) swapsBanks() bool {
	return g.blink&alternateBit != 0 && g.blink&blinkRateBits != 0 && (g.backplanes == 1 || g.backplanes == 2)
}

func (g *lcdGroup) bias() string {
	if g.backplanes == 0 {
		return ""
	}
	return pick(g.modeSet&halfBiasBit != 0, "1/2", "1/3")
}

func (g *lcdGroup) blinking() string {
	rate := blinkRates[g.blink&blinkRateBits]
	if g.blink&alternateBit != 0 && g.blink&blinkRateBits != 0 {
		return rate + ", alternate banks"
	}
	return rate
}

func (g *lcdGroup) on() Flag {
	if g.backplanes == 0 && !g.asleep {
		return Unknown
	}
	return flagOf(g.modeSet&enableBit != 0 && !g.asleep)
}

func (m *lcdModel) saving(g *lcdGroup) Flag {
	if m.chip.PowerSaving && g.backplanes == 0 {
		return Unknown
	}
	return flagOf(m.chip.PowerSaving && g.modeSet&powerSavingBit != 0)
}

// power says yes if any chip saves power, since each hears the whole bus.
func (m *lcdModel) power() (saving Flag, asleep bool) {
	for i := range m.groups {
		saving, asleep = max(saving, m.saving(&m.groups[i])), asleep || m.groups[i].asleep
	}
	return saving, asleep
}

func (m *lcdModel) leftOff() (func() string, bool) { return nil, false }

func (m *lcdModel) appendStates(states []State) []State {
	for i := range m.groups {
		g := &m.groups[i]
		if !g.answered {
			continue
		}
		before := len(states)
		for j := range g.chips {
			if g.chips[j].present {
				states = append(states, m.state(g, &g.chips[j]))
			}
		}
		// Commands do not tell which subaddresses are fitted; a lone chip is 0.
		if len(states) == before {
			states = append(states, m.state(g, &g.chips[0]))
		}
	}
	return states
}

func (m *lcdModel) state(g *lcdGroup, chip *lcdChip) State {
	s := State{
		Device: chip.name, On: g.on(), Mode: multiplexNames[g.backplanes], layout: m.chip.layout(), ram: chip.ram,
		drive:   drive{grids: g.backplanes, bankShift: g.bankShift(outputBankBit), swapsBanks: g.swapsBanks()},
		assumed: pick(g.assumed.subaddress, "subaddress", ""),
	}
	settings := append(s.settings[:0],
		Setting{Name: "bias", Value: g.bias()},
		Setting{"blink", g.blinking(), g.assumed.blink},
		Setting{"bank_written", pick(g.banks&inputBankBit != 0, "1", "0"), g.assumed.banks},
		Setting{"bank_shown", pick(g.banks&outputBankBit != 0, "1", "0"), g.assumed.banks})
	if m.chip.PowerSaving {
		settings = append(settings, Setting{Name: "power_saving", Value: m.saving(g).word("on", "off")})
	}
	if m.chip.Sleep {
		s.settings[len(settings)] = Setting{"sleep", pick(g.asleep, "on", "off"), g.assumed.sleep}
	}
	return s
}
