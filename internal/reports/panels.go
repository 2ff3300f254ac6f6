package reports

import (
	"io"

	"github.com/ledscope/ledscope/panel"
)

type panelJSON struct {
	Name    string `json:"name"`
	Chip    string `json:"chip"`
	Summary string `json:"summary"`
}

// Panels writes the list of panels.
func Panels(w io.Writer, format Format, panels []*panel.Panel, style Style) error {
	s := sheet{header: []string{"PANEL", "CHIP", "WHAT IT IS"}}
	var list []panelJSON
	for _, p := range panels {
		s.add(cell{text: p.Name}, cell{text: p.Chip}, cell{text: p.Summary})
		list = append(list, panelJSON{p.Name, p.Chip, p.Summary})
	}
	if format == Table {
		return s.write(w, style)
	}
	return writeList(w, format, list, struct {
		Schema int         `json:"schema"`
		Panels []panelJSON `json:"panels"`
	}{schema, list})
}
