package importers

import (
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/ledscope/ledscope/decode/i2c"
	"github.com/ledscope/ledscope/internal/corpus"
	"github.com/ledscope/ledscope/logic"
)

func readCorpus(t *testing.T, name string, opts Options, channels ...int) result {
	t.Helper()
	got := readFile(corpus.Path(t, "formats/"+name), opts, channels...)
	if got.err != nil || got.breach() != nil {
		t.Fatalf("%s: %v, %v", name, got.err, got.breach())
	}
	return got
}

func TestSigrokExportsMatchTheirSession(t *testing.T) {
	for _, path := range corpus.Glob(t, "formats/generated/sigrok_*") {
		name := filepath.Base(path)
		t.Run(name, func(t *testing.T) {
			origin, opts := "sr_v1_i2c.sr", Options{}
			if strings.Contains(name, "max7219") {
				origin = "sr_v2_spi_max7219.sr"
			}
			if strings.Contains(name, "bare") || strings.Contains(name, "zero_times") {
				opts.Rate = 200 * logic.Kilohertz
			}
			got, want := readCorpus(t, "generated/"+name, opts), readCorpus(t, origin, Options{})
			if !strings.Contains(name, "bare") && !slices.Equal(got.names(), want.names()) {
				t.Errorf("names %v, want %v", got.names(), want.names())
			}
			switch last := len(got.changes) - 1; name {
			case "sigrok_i2c.vcd": // it ends after the last sample, not on it
				got.changes[last].At -= want.info.Rate.Period()
			case "sigrok_i2c_meta_line.csv": // cut after 20 ms
				got.changes = got.changes[:last]
				want.changes = slices.DeleteFunc(want.changes, func(c logic.Change) bool { return c.At >= 19_995*logic.Microsecond })
			case "sigrok_i2c_zero_times.csv": // only the order is left
				want.info.Untimed = true
				for i := range min(len(got.changes), len(want.changes)) {
					want.changes[i].At = got.changes[i].At
				}
			}
			if got.info.Untimed != want.info.Untimed || !slices.Equal(got.changes, want.changes) {
				t.Errorf("got  %.300v\nwant %.300v", got, want)
			}
		})
	}
}

func TestSaleaeDatesMatchSeconds(t *testing.T) {
	dates, seconds := readCorpus(t, "saleae2_cap1/digital_iso.csv", Options{}), readCorpus(t, "saleae2_cap1/digital.csv", Options{})
	if len(dates.changes) < 1000 || !slices.Equal(dates.changes, seconds.changes) {
		t.Fatalf("got  %.300v\nwant %.300v", dates, seconds)
	}
}

// The expected beginnings are read off the files' own first lines and metadata.
var outsideFiles = []example{
	{file: "sr_v1_i2c_no_rate.sr", want: "sigrok-sr SCL,SDA untimed: [0=1 1=2 2=3"},
	{file: "sr_v2_i2c_analog.sr", want: "sigrok-sr SCL,SDA,D2,D3,D4,D5,D6,D7,Voltage 4 MHz:"},
	{file: "sr_v2_i2c_unordered_chunks.sr", want: " 500 kHz:"},
	{file: "sr_v2_spi_probe_gaps.sr", want: "sigrok-sr CLK,MISO,MOSI,CS# 40 MHz:"},
	{file: "sr_v2_spi_mhz_typo.sr", want: "sigrok-sr 0,1,2,3 2 MHz:"},
	{file: "sigrok_logic_row_only.csv", want: ",14,15 untimed: [0=65527 "},
	{file: "saleae1_onchange.csv", want: "Channel 7 0 Hz: [0=223 92000=255 196000=223"},
	{file: "saleae1_negative_time.csv", want: "saleae-csv Channel 0 0 Hz: [-100000000=0 0=1 450=0"},
	{file: "saleae1_no_header.csv", want: "csv 0,1,2,3,4,5,6,7 0 Hz: [0=254 187000=255 265000=254"},
	{file: "saleae2_iso_74hc595.csv", want: "saleae-csv SER,CLK,RCK 0 Hz: [0=3 634572=7 642073=5"},
	{file: "saleae2_negative_lcd.csv", want: "[-2577828000=0 -353292250=12 -353286000=28"},
	{file: "saleae2_crlf_range.csv", want: "[6684184621=255 6684206000=251 6684214000=255"},
	{file: "kingst_head.csv", want: "[-5000000=53 -4999625=309 -4999125=53"},
	{file: "ikalogic_spi.csv", want: "CH4 MISO 0 Hz: [0=15 4860530=11 4861520=9"},
	{file: "usbee_spi.csv", want: "csv 0,1,2,3,4,5,6,7 0 Hz: [18816250=255 "},
	{file: "digilent_logic.csv", want: "csv MISO,Break 0 Hz: [-2083200=0 "},
	{file: "wokwi.vcd", want: "vcd D0 0 Hz: [0=0 1257202963=1 1257691175=0"},
	{file: "chronovu_spi.vcd", want: " 83886070]"},
	{file: "icarus_i2c.vcd", channels: []int{2, 3}, want: "vcd ready,i2c_clk,SDA,SCL,addr_in[0],"},
	{file: "modelsim_i2c.vcd", channels: []int{0, 1}, want: " 0 Hz: [0=2 "},
	{file: "verilator.vcd", channels: []int{0}, want: "vcd clk,failed,passed,reset_async,clk,cyc_cnt[0],"},
	{file: "simavr.vcd", channels: []int{11}, want: "PINB[7],PORTB[0],"},
	{file: "saleae2_cap1/analog.csv", want: "saleae-csv Channel 1 156.25 kHz: [-4508="},
	{file: "saleae2_lcd_v2.sal", channels: []int{1}, want: "Channel 7 4 MHz: [-3017430500=0 0=1 5092649250]"},
	{file: "saleae2_spi_trimmed.sal", channels: []int{2}, want: "saleae-sal Channel 3,Channel 4,Channel 5 500 MHz: [7990104558="},
	{file: "tek_tbs1072b.csv", want: "csv CH1 250 Hz: [0="},
	{file: "rigol_ds1054z.csv", want: "csv CH1,CH2 25 MHz: [-1200000=3 "},
	{file: "rigol_ds1102e.csv", want: "csv CH1,CH2 500 kHz: [-599999.970=2 "},
	{file: "siglent_sds1202xe.csv", want: "csv CH1 500 kHz: [0="},
	{file: "keysight_mso7034a.csv", want: "csv 1,2 500 kHz: [-1000000=0 "},
}

func TestOutsideFiles(t *testing.T) {
	for _, e := range outsideFiles {
		if got := readCorpus(t, e.file, Options{}, e.channels...).String(); !strings.Contains(got, e.want) {
			t.Errorf("%s: got %.300s\nwant it to hold %s", e.file, got, e.want)
		}
	}
}

var outsideRefusals = map[string]string{
	"saleae1_analyzer_all.csv":           "decoded results",
	"saleae1_analyzer_spi_no_header.csv": "decoded results",
	"saleae2_spi_table.csv":              "decoded results",
	"saleae1.logicdata":                  "a .logicdata capture",
}

func TestEveryOutsideFileIsReadOrRefused(t *testing.T) {
	for _, path := range slices.Concat(corpus.Glob(t, "formats/*.*"), corpus.Glob(t, "formats/*/*"), corpus.Glob(t, "hardware/*/*.gz")) {
		name := filepath.Base(path)
		got := readFile(path, Options{}, 0)
		if reason := outsideRefusals[name]; reason != "" {
			if got.err == nil || !strings.Contains(got.err.Error(), reason) || !strings.Contains(got.err.Error(), "Export") {
				t.Errorf("%s: got %.300v, want it refused as %s", name, got, reason)
			}
		} else if name != "README.md" && (got.err != nil || got.breach() != nil || got.info.TimingDoubt != "") {
			t.Errorf("%s: %v, %v, %s", name, got.err, got.breach(), got.says())
		}
	}
}

// decodeI2C gives the frames with an address, as "write 68: 00; ".
func decodeI2C(t *testing.T, changes []logic.Change) string {
	var text strings.Builder
	decoder := i2c.New(i2c.Dialect{}, new(logic.Meter), func(f *logic.Frame) error {
		if f.HasAddress && f.IsRead {
			fmt.Fprintf(&text, "read %02X: % X; ", f.Address, f.Read)
		} else if f.HasAddress {
			fmt.Fprintf(&text, "write %02X: % X; ", f.Address, f.Write)
		}
		return nil
	})
	if err := decoder.Feed(changes); err != nil {
		t.Fatal(err)
	}
	return text.String()
}

// The bytes are those of sigrok's decoder.
func TestOutsideFilesDecode(t *testing.T) {
	const clock = "write 68: 00; read 68: 30 35 23 01 10 03 13"
	sclFirst, sdaFirst := []int{0, 1}, []int{1, 0}
	for _, e := range []example{
		{file: "sr_v1_i2c.sr", channels: sclFirst, want: clock},
		{file: "sr_v1_i2c_no_rate.sr", channels: sclFirst, want: clock},
		{file: "sr_v2_i2c_unordered_chunks.sr", channels: sclFirst, want: "write 20: 01 01; write 20: 01 00"},
		{file: "sr_v2_i2c_analog.sr", channels: sclFirst, want: "write 1A: 20; read 1A: 20"},
		{file: "dsview_demo.dsl", channels: sdaFirst, want: "write 62: 04; read 62: 4F"},
		{file: "saleae2_i2c.sal", channels: sclFirst, want: "read 2A: 48 65 6C 6C 6F 20 53 61 6C 65"},
		{file: "tek_mdo4104c_i2c.csv", channels: sdaFirst, want: "write 68: 00"},
		{file: "tek_mdo4104c_i2c.csv", channels: sdaFirst, opts: atVolts(2.5), want: "write 68: 00"},
		{file: "sr_v2_i2c_analog_only.sr", channels: sdaFirst, want: "write 68: 00"},
	} {
		if got := decodeI2C(t, readCorpus(t, e.file, e.opts, e.channels...).changes); !strings.HasPrefix(got, e.want) {
			t.Errorf("%s: got %.100s\nwant %s", e.file, got, e.want)
		}
	}
}

func TestSaleaeNativeFilesMatchTheirCSV(t *testing.T) {
	for native, table := range map[string]string{
		"formats/saleae2_cap1/cap1.sal":      "formats/saleae2_cap1/digital.csv",
		"formats/saleae2_cap1/digital_1.bin": "formats/saleae2_cap1/digital.csv",
		"formats/saleae2_cap1":               "formats/saleae2_cap1/digital.csv",
		"hardware/aip650/led_poweron.sal":    "hardware/aip650/led_poweron.derived.csv",
	} {
		got, want := readFile(corpus.Path(t, native), Options{}), readFile(corpus.Path(t, table), Options{})
		// A .sal goes on a little after the end of what is exported.
		end := want.changes[len(want.changes)-1].At
		beyond := func(c logic.Change) bool { return c.Kind == logic.End || c.At > end }
		got.changes, want.changes = slices.DeleteFunc(got.changes, beyond), slices.DeleteFunc(want.changes, beyond)
		if got.err != nil || len(want.changes) < 1000 || !slices.Equal(got.changes, want.changes) || !slices.Equal(got.names(), want.names()) {
			t.Errorf("%s: %d changes, want %d\ngot  %.300v\nwant %.300v", native, len(got.changes), len(want.changes), got, want)
		}
	}
}

// The vendor's table of results has the select line change at these times.
func TestTrimmedSalKeepsItsTimes(t *testing.T) {
	got := readCorpus(t, "saleae2_spi_trimmed.sal", Options{}, 2).String()
	if !strings.Contains(got, " 7990214200=0 ") || !strings.Contains(got, " 7990565408=1 7990567906]") {
		t.Fatal(got)
	}
}
