// Package chipstate knows the chips: what each command means, what state it
// leaves, what is wrong with it, and what timing the datasheet demands.
//
// A [Chip] is a profile, read from a TOML file. A [Machine] follows one
// through a capture frame by frame.
package chipstate
