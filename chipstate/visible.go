package chipstate

// Lit reports whether the segment for one bit of RAM is lit. It is Unknown for
// a bit that was never written. A display that may be on is taken to be on,
// and an output that the mode may drive to be driven.
//
// On an LCD driver, the address is a segment output and the bit a backplane,
// in whichever bank is shown.
func (s *State) Lit(address, bit int) Flag {
	if s.On == No || address < 0 || address >= s.layout.Words || bit < 0 || bit >= s.layout.WordBits {
		return No
	}
	switch d := s.drive; {
	case d.grids == 0:
	case s.layout.PerGrid == 0 && d.grids == 3 && bit == 3:
		bit = 1 // a spare backplane repeats another
	case s.layout.PerGrid == 0:
		bit = bit%d.grids + d.bankShift
	case !d.reaches(s.layout, address, bit):
		return No
	}
	if s.ram.written[address]>>bit&1 == 0 {
		return Unknown
	}
	return flagOf(s.ram.words[address]>>bit&1 != 0)
}

// Dots returns what is lit at the pins: a row per grid or backplane that is
// driven, and a column per segment output up to the last one that is.
func (s *State) Dots() [][]Flag {
	rows, columns := s.layout.WordBits, s.layout.Words
	if s.layout.PerGrid > 0 {
		rows, columns = s.layout.Words/s.layout.PerGrid, 8*s.layout.PerGrid
	}
	if s.drive.grids > 0 {
		rows = s.drive.grids
		for s.layout.PerGrid > 0 && s.drive.outputs>>(columns-1) == 0 {
			columns--
		}
	}
	dots := make([][]Flag, rows)
	for i := range dots {
		dots[i] = make([]Flag, columns)
	}
	for address := range s.layout.Words {
		for bit := range s.layout.WordBits {
			row, column := bit, address
			if s.layout.PerGrid > 0 {
				row, column = s.drive.pin(s.layout.PerGrid, address, bit)
			}
			if row < rows && column < columns {
				dots[row][column] = s.Lit(address, bit)
			}
		}
	}
	return dots
}

// Alternate returns the state with the other bank shown, if the chip blinks by swapping its banks.
func (s *State) Alternate() (State, bool) {
	other := *s
	other.drive.bankShift ^= secondBank
	return other, s.drive.swapsBanks
}
