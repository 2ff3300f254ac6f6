// Package reports turns results into text, with a file per format.
package reports

import (
	"fmt"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/mattn/go-runewidth"

	"github.com/ledscope/ledscope/chipstate"
	"github.com/ledscope/ledscope/internal/compliance"
	"github.com/ledscope/ledscope/internal/suggest"
)

// Format is a value of --format.
type Format string

// The output formats. Not every command has each.
const (
	Table Format = "table"
	JSON  Format = "json"
	JSONL Format = "jsonl"
	CSV   Format = "csv"

	JUnit    Format = "junit"
	Markdown Format = "markdown"
	HTML     Format = "html"
)

// ListFormats are the formats of every report that has no list of its own.
var ListFormats = []Format{Table, JSON, JSONL}

// schema is the version of the JSON documents.
const schema = 1

// ParseFormat finds a format, in any letter case, among those that a command has.
func ParseFormat(name string, allowed []Format) (Format, error) {
	format := Format(strings.ToLower(strings.TrimSpace(name)))
	if slices.Contains(allowed, format) {
		return format, nil
	}
	return "", fmt.Errorf("this command has no format %q; %s", name, suggest.OneOf(name, FormatNames(allowed)))
}

// FormatNames returns formats as plain strings.
func FormatNames(formats []Format) []string {
	var names []string
	for _, format := range formats {
		names = append(names, string(format))
	}
	return names
}

// Style describes where a table is shown.
type Style struct {
	Width int
	Color bool
}

type color string

const (
	plain     color = ""
	bold      color = "1"
	faint     color = "2"
	red       color = "31"
	brightRed color = "1;91"
	green     color = "32"
	yellow    color = "33"
)

func (s Style) paint(c color, text string) string {
	if !s.Color || c == plain || text == "" {
		return text
	}
	return "\x1b[" + string(c) + "m" + text + "\x1b[0m"
}

func verdictColor(v chipstate.Verdict) color {
	switch v {
	case chipstate.Pass:
		return green
	case chipstate.Inconclusive:
		return yellow
	case chipstate.Fail, compliance.Error:
		return red
	}
	return faint
}

func severityColor(s chipstate.Severity) color {
	if s == chipstate.Error {
		return red
	}
	return yellow
}

func isPrintableASCII(text string) bool {
	for i := range len(text) {
		if text[i] < ' ' || text[i] > '~' {
			return false
		}
	}
	return true
}

// Clean spells out the characters that a terminal would act on and not show.
func Clean(text string) string {
	if isPrintableASCII(text) {
		return text
	}
	var b strings.Builder
	for _, r := range text {
		switch {
		case r < utf8.RuneSelf && unicode.IsControl(r):
			fmt.Fprintf(&b, `\x%02x`, r)
		case unicode.In(r, unicode.Cc, unicode.Bidi_Control, unicode.Zl, unicode.Zp) || r == 0xFFFE || r == 0xFFFF:
			fmt.Fprintf(&b, `\u%04x`, r)
		default:
			b.WriteRune(r)
		}
	}
	return b.String()
}

func displayWidth(text string) int {
	if isPrintableASCII(text) {
		return len(text)
	}
	return runewidth.StringWidth(text)
}

// cutLine splits off as many words as fit a width, or part of a longer word.
func cutLine(text string, width int) (line, rest string) {
	if displayWidth(text[:min(len(text), 4*width+4)]) <= width {
		return text, ""
	}
	end, used := 0, 0
	for end < len(text) {
		r, size := utf8.DecodeRuneInString(text[end:])
		cells := 1
		if size > 1 {
			cells = runewidth.RuneWidth(r)
		}
		if used += cells; used > width && end > 0 {
			break
		}
		end += size
	}
	if space := strings.LastIndexByte(text[:min(end+1, len(text))], ' '); space > 0 && end < len(text) {
		end = space
	}
	return strings.TrimRight(text[:end], " "), strings.TrimLeft(text[end:], " ")
}

// Paragraph wraps text after a lead-in, with later lines indented.
func (s Style) Paragraph(lead, text string, indent int) string {
	return s.paragraph(lead, plain, text, indent)
}

func (s Style) paragraph(lead string, leadColor color, text string, indent int) string {
	var b strings.Builder
	lead = Clean(lead)
	b.WriteString(s.paint(leadColor, lead))
	for rest, used := Clean(text), displayWidth(lead); ; used = indent {
		var line string
		line, rest = cutLine(rest, max(s.Width-used, 10))
		b.WriteString(line + "\n")
		if rest == "" {
			return b.String()
		}
		b.WriteString(strings.Repeat(" ", indent))
	}
}
