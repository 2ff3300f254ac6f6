package importers

import (
	"cmp"
	"fmt"
	"io"
	"strconv"
	"strings"

	"github.com/klauspost/compress/zip"

	"github.com/ledscope/ledscope/internal/srext"
	"github.com/ledscope/ledscope/logic"
)

// openSession opens a sigrok session (.sr): a zip of "version", "metadata" and
// raw samples, as libsigrok's session_file.c and srzip.c define it.
func openSession(a archive, opts Options, stop <-chan struct{}) (parser, logic.Info, error) {
	device, err := sessionDevice(a)
	if err != nil {
		return nil, logic.Info{}, err
	}
	stated, ok := statedRate(device["samplerate"])
	if !ok && opts.Rate == 0 {
		return refuse(0, "the session's samplerate "+quote(device["samplerate"])+" is not a rate", passRate)
	}
	rate := cmp.Or(opts.Rate, stated)
	info := logic.Info{Format: formatSession, Rate: rate, Untimed: rate == 0}
	digital, err := sessionLogic(a, device, &info, stop)
	if err != nil {
		return nil, info, err
	}
	var m merger
	if digital != nil {
		if a[srext.Member] != nil || len(numberedKeys(device, "analog")) == 0 {
			return withGaps(a, digital, info)
		}
		m.add(digital, len(info.Channels))
	}
	if err := sessionAnalog(a, device, opts.Threshold, &m, &info); err != nil {
		return nil, info, err
	}
	if len(info.Channels) == 0 {
		return refuse(0, "the session has no enabled channel", "enable the bus's channels and capture it again")
	}
	return &m, info, nil
}

// sessionLogic adds the logic channels to info. Without any, the parser is nil.
func sessionLogic(a archive, device map[string]string, info *logic.Info, stop <-chan struct{}) (*samples, error) {
	if device["capturefile"] == "" {
		return nil, nil
	}
	unitSize, err := strconv.Atoi(device["unitsize"])
	if len(numberedKeys(device, "probe")) == 0 && len(numberedKeys(device, "analog")) > 0 {
		return nil, nil
	} else if err != nil || unitSize < 1 || unitSize > maxUnitSize {
		return nil, fault(0, fmt.Sprintf("the session's unitsize is %s, not a number from 1 to %d", quote(device["unitsize"]), maxUnitSize), copyAgain)
	}
	// The sample's width decides, since "total probes" and probeN can exceed it.
	var bits []int
	for bit := range 8 * unitSize {
		if name, enabled := device["probe"+strconv.Itoa(bit+1)]; enabled {
			info.Channels = append(info.Channels, namedChannel(cleanName(name), len(bits)))
			bits = append(bits, bit)
		}
	}
	chunks, err := sessionChunks(a, device["capturefile"])
	if err != nil || len(bits) == 0 {
		return nil, err
	}
	return newSamples(newInputOfSize(newInflater(chunks, unitSize, stop), blockLiterals), unitSize, bits, info.Rate), nil
}

// sessionAnalog adds the analog channels, each of which has members of its own.
func sessionAnalog(a archive, device map[string]string, threshold Threshold, m *merger, info *logic.Info) error {
	numbers := numberedKeys(device, "analog")
	if len(numbers) > maxAnalog {
		return tooManyAnalog()
	}
	var voltages []*voltage
	for _, number := range numbers {
		chunks, err := sessionChunks(a, "analog-1-"+strconv.Itoa(number))
		if err != nil {
			return err
		}
		channel := namedChannel(cleanName(device["analog"+strconv.Itoa(number)]), len(info.Channels))
		channel.Analog = true
		p := &floats{voltage: voltage{name: channel.Name, threshold: threshold}, clock: newClock(info.Rate), stride: 1}
		p.open = func() io.Reader { return &memberReader{members: chunks} }
		p.survey(openingSamples)
		m.add(p, 1)
		info.Channels, voltages = append(info.Channels, channel), append(voltages, &p.voltage)
	}
	noteThresholds(info, voltages)
	return nil
}

const passRate = "pass the right one, e.g. --samplerate 24MHz"

// statedRate reads a file's rate, which is 0 if it is absent or given as zero.
func statedRate(text string) (rate logic.Rate, ok bool) {
	if number := strings.TrimSpace(strings.TrimSuffix(text, "Hz")); number == "" || number == "0" {
		return 0, true
	}
	rate, err := logic.ParseRate(text)
	return rate, err == nil
}

// sessionDevice returns the keys of the metadata's first device.
func sessionDevice(a archive) (map[string]string, error) {
	if a["version"] == nil || a["metadata"] == nil {
		return nil, fault(0, "this zip archive is not a sigrok session", exportKnown)
	}
	version, err := a.text("version")
	if err != nil {
		return nil, err
	}
	if version = strings.TrimSpace(version); version != "1" && version != "2" {
		return nil, fault(0, "the session has version "+quote(version)+", and only 1 and 2 are known", "export it as VCD or CSV")
	}
	metadata, err := a.text("metadata")
	if err != nil {
		return nil, err
	}
	return iniSection(metadata, "[device 1]"), nil
}

// iniSection returns the keys under one heading of an INI file.
func iniSection(text, heading string) map[string]string {
	// GLib's key files escape these in values.
	unescape := strings.NewReplacer(`\s`, " ", `\t`, " ", `\n`, " ", `\r`, " ", `\\`, `\`)
	keys, inside := map[string]string{}, false
	for line := range strings.Lines(text) {
		if line = strings.TrimSpace(line); strings.HasPrefix(line, "[") {
			inside = line == heading
		} else if key, value, found := strings.Cut(line, "="); found && inside {
			keys[strings.TrimSpace(key)] = unescape.Replace(strings.TrimSpace(value))
		}
	}
	return keys
}

// sessionChunks returns the members that hold the samples, in order.
func sessionChunks(a archive, base string) ([]*zip.File, error) {
	if whole := a[base]; whole != nil {
		return []*zip.File{whole}, nil
	}
	count := 0
	for name := range a {
		if number, found := strings.CutPrefix(name, base+"-"); found && isDigits(number) {
			count++
		}
	}
	chunks := make([]*zip.File, max(count, 1))
	for i := range chunks {
		name := base + "-" + strconv.Itoa(i+1)
		if chunks[i] = a[name]; chunks[i] == nil {
			return nil, missingMember(name)
		}
	}
	return chunks, nil
}
