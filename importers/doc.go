// Package importers turns capture files into streams of level changes. It reads
// sigrok sessions, VCD, raw samples, and the CSV of sigrok, Saleae Logic and
// other programs, in bounded memory. A format is recognised by content, never
// by a file's name.
package importers
