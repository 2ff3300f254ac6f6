package chipstate

import (
	"maps"
	"slices"
)

// Severity ranks a finding.
type Severity string

// The severities.
const (
	Error   Severity = "error"   // data is lost, or the behaviour is undefined
	Warning Severity = "warning" // departs from the datasheet's advice
)

// Finding is something wrong with a frame.
type Finding struct {
	// Rule is a stable id: one of [Rules], or a parameter's for a timing violation.
	Rule     string
	Severity Severity
	// Text says what went wrong and what the chip did about it.
	Text string
}

type rule string

const (
	partialByte       rule = "partial_byte"
	reservedCommand   rule = "reserved_command"
	addressOutOfRange rule = "address_out_of_range"
	ramOverflow       rule = "ram_overflow"
	addressNack       rule = "address_nack"
	dataNack          rule = "data_nack"
	readUnsupported   rule = "read_unsupported"

	testMode             rule = "test_mode"
	writeInReadMode      rule = "write_in_read_mode"
	unexpectedData       rule = "unexpected_data"
	displayLeftOff       rule = "display_left_off"
	ramNotCleared        rule = "ram_not_cleared"
	keyScanStopped       rule = "key_scan_stopped"
	keyReadTooLong       rule = "key_read_too_long"
	undrivenSegments     rule = "undriven_segments"
	missingStop          rule = "missing_stop"
	danglingContinuation rule = "dangling_continuation"
	emptyFrame           rule = "empty_frame"
	partialRead          rule = "partial_read"
	strayClocks          rule = "stray_clocks"
	spareBits            rule = "spare_bits"
	paddingNack          rule = "padding_nack"
	ineffectiveCommand   rule = "ineffective_command"
)

var severities = map[rule]Severity{
	partialByte: Error, reservedCommand: Error, addressOutOfRange: Error, ramOverflow: Error,
	addressNack: Error, dataNack: Error, readUnsupported: Error,

	testMode: Warning, writeInReadMode: Warning, unexpectedData: Warning, displayLeftOff: Warning,
	ramNotCleared: Warning, keyScanStopped: Warning, keyReadTooLong: Warning, undrivenSegments: Warning,
	missingStop: Warning, danglingContinuation: Warning, emptyFrame: Warning, partialRead: Warning,
	paddingNack: Warning, ineffectiveCommand: Warning, strayClocks: Warning,
	spareBits: Warning,
}

// Rules returns the id of every protocol rule, in alphabetical order.
func Rules() []string { return sortedIDs(slices.Collect(maps.Keys(severities))) }

func sortedIDs(rules []rule) []string {
	var ids []string
	for _, r := range rules {
		ids = append(ids, string(r))
	}
	slices.Sort(ids)
	return ids
}

// rulesIf returns the rules if a chip has the feature that they concern.
func rulesIf(hasFeature bool, rules ...rule) []rule {
	if !hasFeature {
		return nil
	}
	return rules
}
