// Package chipstate knows the chips: what each command means, what state it
// leaves, what is wrong with it, and whether its timing meets the datasheet.
//
// A [Chip] is a profile, read from a TOML file. A [Machine] follows one
// through a capture frame by frame, and a [Judge] weighs the intervals that a
// bus decoder measures against its limits.
package chipstate
