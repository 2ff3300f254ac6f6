package reports

import (
	"bufio"
	"cmp"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/ledscope/ledscope"
	"github.com/ledscope/ledscope/logic"
)

// Survey is what info found. It has a Result, or else says why it is Unsure of the lines.
type Survey struct {
	Result *ledscope.Result
	Unsure *ledscope.LinesError
	// Flags read the capture the same way with no guess.
	Flags string
}

func (s *Survey) setup() ledscope.Setup {
	if s.Result != nil {
		return s.Result.Setup
	}
	return ledscope.Setup{
		Name: s.Unsure.Name, Info: s.Unsure.Info,
		Notes: append(slices.Clone(s.Unsure.Info.Notes), strings.TrimPrefix(s.Unsure.Error(), s.Unsure.Name+": ")),
	}
}

func chipNames(setup *ledscope.Setup) []string {
	if setup.Chip != nil && len(setup.Candidates) == 0 {
		return []string{setup.Chip.Name}
	}
	return setup.Candidates
}

// Info writes the description of a capture.
func Info(out io.Writer, format Format, survey *Survey, style Style) error {
	setup := survey.setup()
	if format != Table {
		return writeDocument(out, format, infoToJSON(survey, &setup))
	}
	w := bufio.NewWriter(out)
	table := newColumns(w, style, len("Sample rate"))
	row := func(name, value string) { table.row(cell{name, bold}, cell{text: value}) }
	row("File", setup.Name)
	row("Format", setup.Info.Format)
	if setup.Info.Rate > 0 {
		row("Sample rate", setup.Info.Rate.String())
	} else {
		row("Sample rate", "not stated")
	}
	row("Channels", channelList(setup.Info.Channels))
	if r := survey.Result; r == nil {
		row("Bus", "unknown")
	} else {
		row("Resolution", Resolution(&setup))
		row("Span", instantOf(r.Start, setup.Info.Untimed)+" to "+instantOf(r.End, setup.Info.Untimed))
		row("Bus", string(setup.Bus)+", "+Count(r.Frames, "frame"))
		var lines []string
		for _, line := range setup.Lines {
			lines = append(lines, line.Role+" = "+setup.Info.Channels[line.Channel].Name)
		}
		row("Lines", strings.Join(lines, ", "))
		if addresses := r.Addresses(); len(addresses) > 0 {
			row("Addresses", string(appendHex(nil, addresses, false)))
		}
		row("Chips", cmp.Or(strings.Join(chipNames(&setup), ", "), "none"))
	}
	for _, note := range setup.Notes {
		row("Note", note)
	}
	if survey.Flags != "" { // never wrapped, so that it can be copied
		w.WriteString("\nTo repeat this with no guess:\n" + Clean(survey.Flags) + "\n")
	}
	return w.Flush()
}

func channelList(channels []logic.Channel) string {
	const most = 64
	var names []string
	for i, channel := range channels[:min(len(channels), most)] {
		name := fmt.Sprintf("%d: %s", i, channel.Name)
		if channel.Analog {
			name += " (analog)"
		}
		names = append(names, name)
	}
	if len(channels) > most {
		names = append(names, fmt.Sprintf("and %d more, which --format json lists", len(channels)-most))
	}
	return strings.Join(names, ", ")
}

type infoJSON struct {
	Schema     int         `json:"schema"`
	File       string      `json:"file"`
	Format     string      `json:"format"`
	Rate       *logic.Rate `json:"samplerate_hz"`
	Resolution *nanos      `json:"resolution_ns"`
	Start      *nanos      `json:"start_ns"`
	End        *nanos      `json:"end_ns"`
	Channels   []string    `json:"channels"`
	Bus        *logic.Bus  `json:"bus"`
	Map        *mapJSON    `json:"map"`
	Frames     *int64      `json:"frames"`
	Addresses  []string    `json:"addresses,omitempty"`
	Chips      []string    `json:"chips"`
	Flags      string      `json:"flags,omitempty"`
	Notes      []string    `json:"notes,omitempty"`
}

// mapJSON keeps the roles in the order of the lines.
type mapJSON struct{ setup *ledscope.Setup }

func (m mapJSON) MarshalJSON() ([]byte, error) {
	var o object
	o.open()
	for _, line := range m.setup.Lines {
		o.text(line.Role, m.setup.Info.Channels[line.Channel].Name)
	}
	o.close()
	return o.buf, nil
}

func infoToJSON(survey *Survey, setup *ledscope.Setup) infoJSON {
	document := infoJSON{
		Schema: schema, File: setup.Name, Format: setup.Info.Format, Flags: survey.Flags, Notes: setup.Notes,
		Chips: append([]string{}, chipNames(setup)...),
	}
	if setup.Info.Rate > 0 {
		document.Rate = &setup.Info.Rate
	}
	for _, channel := range setup.Info.Channels {
		document.Channels = append(document.Channels, channel.Name)
	}
	if r := survey.Result; r != nil {
		timed := !setup.Info.Untimed
		document.Resolution, document.Start, document.End = nanosIf(timed, setup.Resolution.Period), nanosIf(timed, r.Start), nanosIf(timed, r.End)
		document.Bus, document.Map, document.Frames = &setup.Bus, &mapJSON{setup}, &r.Frames
		document.Addresses = strings.Fields(string(appendHex(nil, r.Addresses(), false)))
	}
	return document
}
