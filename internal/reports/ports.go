package reports

import (
	"io"

	"github.com/ledscope/ledscope/sampler"
)

type portJSON struct {
	Name        string `json:"name"`
	Description string `json:"description,omitempty"`
}

// Ports writes the list of serial ports.
func Ports(w io.Writer, format Format, ports []sampler.Port, style Style) error {
	table, list := sheet{header: []string{"PORT", "DEVICE"}}, []portJSON{}
	for _, port := range ports {
		table.add(cell{text: port.Name}, cell{text: port.Description})
		list = append(list, portJSON{port.Name, port.Description})
	}
	switch {
	case format != Table:
		return writeList(w, format, list, struct {
			Schema int        `json:"schema"`
			Ports  []portJSON `json:"ports"`
		}{schema, list})
	case len(ports) == 0:
		return nil
	}
	return table.write(w, style)
}
