package reports

import (
	"bufio"
	"io"
	"strings"

	"github.com/olekukonko/tablewriter"
	"github.com/olekukonko/tablewriter/renderer"
	"github.com/olekukonko/tablewriter/tw"
)

const gutter = 2

// cell is a table's text and its colour.
type cell struct {
	text  string
	color color
}

// columns is a table that streams: its widths are fixed up front, and longer
// cells wrap. It is not tablewriter, which costs far more per row than
// decoding the frame does.
type columns struct {
	w      *bufio.Writer
	style  Style
	widths []int
}

// newColumns gives the last column whatever width the others leave.
func newColumns(w *bufio.Writer, style Style, widths ...int) *columns {
	rest := style.Width
	for _, width := range widths {
		rest -= width + gutter
	}
	return &columns{w: w, style: style, widths: append(widths, max(rest, 10))}
}

func (c *columns) header(titles ...string) {
	cells := make([]cell, len(titles))
	for i, title := range titles {
		cells[i] = cell{title, bold}
	}
	c.row(cells...)
}

func (c *columns) row(cells ...cell) {
	for i := range cells {
		cells[i].text = Clean(cells[i].text)
	}
	for more := true; more; {
		more = false
		owed := 0 // spaces are written only ahead of text, so that no line ends in them
		for i := range cells {
			var line string
			line, cells[i].text = cutLine(cells[i].text, c.widths[i])
			more = more || cells[i].text != ""
			if line != "" {
				for ; owed > 0; owed-- {
					c.w.WriteByte(' ')
				}
				c.w.WriteString(c.style.paint(cells[i].color, line))
			}
			owed += c.widths[i] + gutter - displayWidth(line)
		}
		c.w.WriteByte('\n')
	}
}

// sheet is a table whose rows are all known, so its columns fit their content.
type sheet struct {
	header []string
	rows   [][]cell
	right  []int // the columns to align right
	tight  bool  // one space between columns
}

func (s *sheet) add(cells ...cell) {
	for i := range cells {
		cells[i].text = Clean(cells[i].text)
	}
	s.rows = append(s.rows, cells)
}

func (s *sheet) gap() int {
	if s.tight {
		return 1
	}
	return gutter
}

// width returns the width of the first n columns with the gaps between them.
func (s *sheet) width(n int) int {
	total := s.gap() * (n - 1)
	for i, title := range s.header[:n] {
		widest := len(title)
		for _, row := range s.rows {
			widest = max(widest, displayWidth(row[i].text))
		}
		total += widest
	}
	return total
}

// write renders the sheet, and wraps the last column if the whole is too wide.
func (s *sheet) write(w io.Writer, style Style) error {
	last := len(s.header) - 1
	room := max(style.Width-s.width(last)-s.gap(), 12)
	align := make([]tw.Align, len(s.header))
	header := make([]string, len(s.header))
	for i, title := range s.header {
		align[i], header[i] = tw.AlignLeft, style.paint(bold, title)
	}
	for _, i := range s.right {
		align[i] = tw.AlignRight
	}
	var out strings.Builder
	table := tablewriter.NewTable(&out,
		tablewriter.WithRenderer(renderer.NewBlueprint(tw.Rendition{
			Borders:  tw.BorderNone,
			Settings: tw.Settings{Lines: tw.LinesNone, Separators: tw.SeparatorsNone},
		})),
		tablewriter.WithPadding(tw.Padding{Right: strings.Repeat(" ", s.gap()), Overwrite: true}),
		tablewriter.WithAlignment(align),
		tablewriter.WithHeaderAutoFormat(tw.Off),
		tablewriter.WithHeaderAutoWrap(tw.WrapNone),
		tablewriter.WithRowAutoWrap(tw.WrapNone),
	)
	table.Header(header)
	for _, row := range s.rows {
		for rest, first := row[last].text, true; first || rest != ""; first = false {
			texts := make([]string, len(row))
			for i := 0; first && i < last; i++ {
				texts[i] = style.paint(row[i].color, row[i].text)
			}
			texts[last], rest = cutLine(rest, room)
			texts[last] = style.paint(row[last].color, texts[last])
			if err := table.Append(texts); err != nil {
				return err
			}
		}
	}
	if err := table.Render(); err != nil {
		return err
	}
	for line := range strings.Lines(out.String()) {
		if _, err := io.WriteString(w, strings.TrimRight(line, " \n")+"\n"); err != nil {
			return err
		}
	}
	return nil
}
