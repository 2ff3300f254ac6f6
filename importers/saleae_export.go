package importers

import (
	"cmp"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strconv"

	"github.com/ledscope/ledscope/internal/logic2"
	"github.com/ledscope/ledscope/logic"
)

// maxApart bounds the channels of a format that has a file or member for each.
const maxApart = 128

func tooManyApart() error {
	return fault(0, fmt.Sprintf("the capture has more than the limit of %d channels", maxApart), exportFewer)
}

// openExportFile opens a file of a Logic 2 binary export. If it still has the
// name that Logic gave it, the others in its folder come with it.
func (s *source) openExportFile(in *input, opts Options) (parser, logic.Info, error) {
	if logic2.IsChannelFile(s.path) {
		files, err := s.exportFiles(filepath.Dir(s.path))
		if err != nil {
			return nil, logic.Info{}, err
		}
		if len(files) > 1 {
			p, info, err := joinExport(files, opts)
			note := fmt.Sprintf("a binary export has a file per channel, so all %d in this folder are read", len(files))
			info.Notes = slices.Insert(info.Notes, 0, note)
			return p, info, err
		}
	}
	data, err := s.rest(in)
	if err != nil {
		return nil, logic.Info{}, err
	}
	return joinExport([]*exportFile{{number: logic2.Channel(s.path), data: data}}, opts)
}

func (s *source) openExportFolder(opts Options) (parser, logic.Info, error) {
	files, err := s.exportFiles(s.path)
	if err != nil {
		return nil, logic.Info{}, err
	}
	if len(files) == 0 || opts.Format != "" && opts.Format != formatSaleaeBin {
		return refuse(0, "this is a folder, and not a Logic 2 binary export with its digital_N.bin", "name the capture file itself")
	}
	return joinExport(files, opts)
}

func (s *source) exportFiles(folder string) (files []*exportFile, err error) {
	entries, err := os.ReadDir(folder)
	if err != nil {
		return nil, err
	}
	for _, entry := range entries {
		path := filepath.Join(folder, entry.Name())
		// The entries are sorted, so a gzipped copy comes just after its original.
		if !logic2.IsChannelFile(path) || len(files) > 0 && path == files[len(files)-1].path+".gz" {
			continue
		}
		if stat, err := os.Stat(path); err == nil && !stat.Mode().IsRegular() {
			continue
		}
		if len(files) == maxApart {
			return nil, tooManyApart()
		}
		e := &exportFile{path: path, number: logic2.Channel(path)}
		if err := s.loadExportFile(e); err != nil {
			return nil, inFile(path, err)
		}
		files = append(files, e)
	}
	return files, nil
}

func (s *source) loadExportFile(e *exportFile) error {
	file, err := os.Open(e.path)
	if err != nil {
		return err
	}
	s.cleanups = append(s.cleanups, file.Close)
	in, err := unpacked(inputOf(file))
	if err == nil {
		e.data, err = s.rest(in)
	}
	return err
}

// joinExport lists the digital channels and then the analog ones, each by number.
func joinExport(files []*exportFile, opts Options) (parser, logic.Info, error) {
	info := logic.Info{Format: formatSaleaeBin}
	for _, e := range files {
		if err := e.readHeader(); err != nil {
			return nil, info, err
		}
	}
	slices.SortFunc(files, func(a, b *exportFile) int {
		return cmp.Or(cmp.Compare(a.kind, b.kind), cmp.Compare(a.number, b.number))
	})
	var m merger
	var rates []logic.Rate
	var voltages []*voltage
	for _, e := range files {
		channel := logic.Channel{Name: "Channel " + strconv.Itoa(e.number), Analog: e.kind == analogExport}
		switch {
		case !e.readable() && channel.Analog && files[0].kind == digitalExport:
			info.Notes = append(info.Notes, fmt.Sprintf("%s is passed over, since its version is not known; export it as CSV", filepath.Base(e.path)))
			continue
		case !e.readable():
			return nil, info, e.fault(fmt.Sprintf("a binary export of version %d and type %d is not known", e.version, e.kind), exportRawCSV)
		case channel.Analog:
			p, rate, err := e.analog()
			if err != nil {
				return nil, info, err
			}
			if len(voltages) == maxAnalog {
				return nil, info, tooManyAnalog()
			}
			if slices.Contains(info.Channels, logic.Channel{Name: channel.Name}) {
				channel.Name += "-Analog"
			}
			p.name, p.threshold = channel.Name, opts.Threshold
			p.survey(openingSamples)
			m.add(p, 1)
			rates, voltages = append(rates, rate), append(voltages, &p.voltage)
		default:
			p, rate := e.digital()
			m.add(p, 1)
			rates = append(rates, rate)
		}
		info.Channels = append(info.Channels, channel)
	}
	// With several rates, the grid of the chosen channels' edges is the better guide.
	if info.Rate = opts.Rate; len(slices.Compact(rates)) == 1 {
		info.Rate = cmp.Or(opts.Rate, rates[0])
	}
	noteThresholds(&info, voltages)
	return &m, info, nil
}
