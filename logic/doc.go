// Package logic holds the words that every stage of ledscope shares: time,
// sample rate, level change, source, frame and measured interval.
//
// Data flows one way. A [Source] yields batches of [Change]; a bus decoder
// turns them into a [Frame] per transfer and tells a [Meter] the time between
// the edges that datasheets set limits on.
package logic
