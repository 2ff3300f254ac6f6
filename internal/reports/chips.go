package reports

import (
	"bufio"
	"io"
	"strings"

	"github.com/ledscope/ledscope/chipstate"
	"github.com/ledscope/ledscope/logic"
)

// Chips writes the list of chips.
func Chips(w io.Writer, format Format, chips []*chipstate.Chip, style Style) error {
	if format != Table {
		return writeChipsJSON(w, format, chips)
	}
	s := sheet{header: []string{"CHIP", "BUS", "WHAT IT IS"}}
	for _, chip := range chips {
		s.add(cell{text: chip.Name}, cell{text: string(chip.Bus)}, cell{text: chip.Summary})
	}
	return s.write(w, style)
}

// Chip writes one chip's commands, limits and source.
func Chip(out io.Writer, format Format, chip *chipstate.Chip, style Style) error {
	if format != Table {
		return writeChipsJSON(out, format, []*chipstate.Chip{chip})
	}
	w := bufio.NewWriter(out)
	w.WriteString(style.paragraph(chip.Name+": ", bold, chip.Summary, 2))
	w.WriteString(style.Paragraph("Bus: ", string(chip.Bus), 2))
	w.WriteString(style.Paragraph("Source: ", chip.Source, 2))

	commands := sheet{header: []string{"COMMAND", "B7 TO B0", "FIELDS"}}
	for _, form := range chip.Commands() {
		commands.add(cell{text: form.Name}, cell{text: form.Bits}, cell{text: form.Meaning})
	}
	limits := sheet{header: []string{"PARAMETER", "SYMBOL", "LIMIT", "MEANING"}}
	for _, limit := range chip.Limits {
		meaning := limit.Meaning()
		if !limit.PowerSaving.IsZero() {
			meaning += "; in power saving " + limit.PowerSaving.String()
		}
		if limit.Borrowed != "" {
			meaning += " (" + borrowedFrom(&limit) + ")"
		}
		limits.add(cell{text: limit.ID}, cell{text: limit.Symbol}, cell{text: limit.Bounds.String()}, cell{text: meaning})
	}
	for _, s := range []sheet{commands, limits} {
		if len(s.rows) == 0 {
			continue
		}
		w.WriteByte('\n')
		if err := s.write(w, style); err != nil {
			return err
		}
	}
	w.WriteString("\n" + style.Paragraph("Rules: ", strings.Join(chip.Rules(), ", "), 2))
	if len(chip.Notes) > 0 {
		w.WriteByte('\n')
	}
	for _, note := range chip.Notes {
		w.WriteString(style.Paragraph("- ", note, 2))
	}
	return w.Flush()
}

type chipJSON struct {
	Name     string        `json:"name"`
	Bus      logic.Bus     `json:"bus"`
	Summary  string        `json:"summary"`
	Source   string        `json:"source"`
	Commands []commandJSON `json:"commands,omitempty"`
	Limits   []limitJSON   `json:"limits,omitempty"`
	Rules    []string      `json:"rules"`
	Notes    []string      `json:"notes,omitempty"`
}

type commandJSON struct {
	Name    string `json:"name"`
	Bits    string `json:"bits"`
	Meaning string `json:"meaning"`
}

type limitJSON struct {
	ID             string `json:"id"`
	Symbol         string `json:"symbol,omitempty"`
	Min            *nanos `json:"limit_min_ns,omitempty"`
	Max            *nanos `json:"limit_max_ns,omitempty"`
	PowerSavingMin *nanos `json:"power_saving_min_ns,omitempty"`
	PowerSavingMax *nanos `json:"power_saving_max_ns,omitempty"`
	Unmeasurable   string `json:"unmeasurable,omitempty"`
	Borrowed       string `json:"borrowed_from,omitempty"`
}

func writeChipsJSON(w io.Writer, format Format, chips []*chipstate.Chip) error {
	var document struct {
		Schema int        `json:"schema"`
		Chips  []chipJSON `json:"chips"`
	}
	document.Schema = schema
	for _, chip := range chips {
		document.Chips = append(document.Chips, chipToJSON(chip))
	}
	return writeList(w, format, document.Chips, document)
}

func chipToJSON(chip *chipstate.Chip) chipJSON {
	c := chipJSON{Name: chip.Name, Bus: chip.Bus, Summary: chip.Summary, Source: chip.Source, Rules: chip.Rules(), Notes: chip.Notes}
	for _, form := range chip.Commands() {
		c.Commands = append(c.Commands, commandJSON{form.Name, strings.ReplaceAll(form.Bits, " ", ""), form.Meaning})
	}
	for _, l := range chip.Limits {
		limit := limitJSON{ID: l.ID, Symbol: l.Symbol, Unmeasurable: l.Unmeasurable, Borrowed: l.Borrowed}
		limit.Min, limit.Max = boundsToJSON(l.Bounds)
		limit.PowerSavingMin, limit.PowerSavingMax = boundsToJSON(l.PowerSaving)
		c.Limits = append(c.Limits, limit)
	}
	return c
}
