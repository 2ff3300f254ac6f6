// Package importers turns capture files into streams of level changes. It reads
// the captures of sigrok, Saleae Logic and DSView, VCD, raw samples, and the CSV
// of analyzers and oscilloscopes, gzipped or not, in bounded memory. A format is
// recognised by content, never by a file's name.
package importers
