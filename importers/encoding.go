package importers

import (
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/simplifiedchinese"
	utf16 "golang.org/x/text/encoding/unicode"
)

// asUTF8 drops a byte-order mark and converts UTF-16. Legacy code pages pass
// through, since they agree with ASCII on every digit and separator; only the
// text that is kept goes on to [decodeText].
func asUTF8(in *input) *input {
	if mark := "\xef\xbb\xbf"; in.startsWith(mark) {
		in.consume(len(mark), 0)
		return in
	}
	var order utf16.Endianness
	switch {
	case in.startsWith("\xff\xfe"), in.hasAt(1, "\x00") && in.hasAt(3, "\x00"):
		order = utf16.LittleEndian
	case in.startsWith("\xfe\xff"), in.hasAt(0, "\x00") && in.hasAt(2, "\x00"):
		order = utf16.BigEndian
	default:
		return in
	}
	return in.through(utf16.UTF16(order, utf16.UseBOM).NewDecoder().Reader(in))
}

// decodeText reads UTF-8, else GBK, else Windows-1252.
func decodeText(text []byte) string {
	if utf8.Valid(text) {
		return string(text)
	}
	if looksLikeGBK(text) {
		decoded, err := simplifiedchinese.GBK.NewDecoder().String(string(text))
		if err == nil && !strings.ContainsRune(decoded, utf8.RuneError) {
			return decoded
		}
	}
	decoded, _ := charmap.Windows1252.NewDecoder().String(string(text)) // every byte decodes
	return decoded
}

// looksLikeGBK tells Chinese, whose everyday characters are pairs of high
// bytes, from Western text, whose accented letters mostly stand alone.
func looksLikeGBK(text []byte) bool {
	const firstHigh = 0xA1
	for i := 0; i < len(text); i++ {
		if text[i] >= utf8.RuneSelf {
			if i++; i == len(text) || text[i] < firstHigh {
				return false
			}
		}
	}
	return true
}

// cleanName makes a file's label safe to print.
func cleanName(text string) string {
	return strings.TrimSpace(strings.Map(func(r rune) rune {
		if unicode.IsControl(r) {
			return ' '
		}
		return r
	}, decodeText([]byte(text))))
}
