package importers

import "github.com/ledscope/ledscope/logic"

func openTable(*input, Options) (parser, logic.Info, error) {
	return refuse(0, "CSV is not read yet", "export VCD or a sigrok session")
}
