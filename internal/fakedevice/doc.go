// Package fakedevice plays serial logic samplers on a pty, for tests on Linux.
// It follows the protocols' descriptions and shares no code with package sampler.
package fakedevice
