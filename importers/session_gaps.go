package importers

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"

	"github.com/ledscope/ledscope/internal/srext"
	"github.com/ledscope/ledscope/logic"
)

// stretches reads the samples of a session that ledscope saved. It skips the
// filler, and puts each run of samples back at its true time.
type stretches struct {
	*samples
	list   *bufio.Scanner
	origin logic.Time
	stored int64 // the position among the stored samples, less samples.count
}

// withGaps wraps the samples of a session if it has ledscope's additions.
func withGaps(a archive, s *samples, info logic.Info) (parser, logic.Info, error) {
	marked := slices.Index(info.Channels, logic.Channel{Name: srext.GapChannel})
	if a[srext.Member] == nil {
		if marked >= 0 {
			return refuse(0, "this session has gaps, but another program saved it again and dropped their list", "use the file that ledscope wrote")
		}
		return s, info, nil
	}
	text, err := a.text(srext.Member)
	if err != nil {
		return nil, info, err
	}
	keys := iniSection(text, srext.Section)
	if keys[srext.FormatKey] != srext.Format {
		return refuse(0, "the session was saved in ledscope's format "+quote(keys[srext.FormatKey])+", which this version does not know", "upgrade ledscope")
	}
	origin, err := strconv.ParseInt(keys[srext.OriginKey], 10, 64)
	if err != nil {
		return refuse(0, "the session's origin "+quote(keys[srext.OriginKey])+" is not a number", copyAgain)
	}
	members, err := sessionChunks(a, srext.Stretches)
	if err != nil {
		return nil, info, err
	}
	if marked >= 0 && marked == len(info.Channels)-1 {
		info.Channels = info.Channels[:marked]
	}
	info.TimingDoubt = keys[srext.DoubtKey]
	s.until = 0
	s.clock.lastIndex -= logic.Rate(s.clock.rate).Index(logic.Time(origin))
	return &stretches{samples: s, list: bufio.NewScanner(&memberReader{members: members}), origin: logic.Time(origin)}, info, nil
}

func (s *stretches) parse(t *timeline) error {
	t.origin = s.origin
	if s.count == s.until {
		if err := s.nextStretch(); err != nil {
			return err
		}
	}
	err := s.samples.parse(t)
	if errors.Is(err, io.EOF) {
		return fault(0, "the session has fewer samples than it lists", copyAgain)
	}
	if err == nil && s.count == s.until {
		t.finish()
	}
	return err
}

func (s *stretches) nextStretch() error {
	if !s.list.Scan() {
		switch err := s.list.Err(); {
		case err != nil:
			return err
		case s.until == 0:
			return fault(0, "the capture has no samples", "record it again")
		}
		return io.EOF
	}
	var stored, first, count int64
	_, err := fmt.Sscanf(s.list.Text(), "%d %d %d", &stored, &first, &count)
	filler := stored - (s.stored + s.count)
	if err != nil || stored < 0 || filler < 0 || first < s.count || count < 1 || count > math.MaxInt64-first {
		return fault(0, "the session's list of gaps is corrupt at "+quote(s.list.Text()), copyAgain)
	}
	for width := s.records.width; filler > 0 && s.in.need(width); {
		n := min(filler, int64(len(s.in.data())/width))
		s.in.consume(int(n)*width, 0)
		filler -= n
	}
	s.count, s.until, s.stored = first, first+count, stored-first
	return nil
}
