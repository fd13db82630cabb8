package datafile

import (
	"bytes"
	"errors"
	"fmt"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

// A file past one of these limits is refused.
const (
	MaxBytes   = 64 << 20
	MaxRows    = 1_000_000
	MaxColumns = 16_384
	MaxCells   = 5_000_000
)

var errTooLarge = fmt.Errorf("the file is larger than the limit of %d MiB", MaxBytes>>20)

const saveAsText = "save it as plain text (a table as CSV)"

// signatures are the first bytes of files that are mistaken for text.
var signatures = []struct{ prefix, what string }{
	{prefix: "PK\x03\x04", what: "a spreadsheet (.xlsx, .ods) or another zip archive"},
	{prefix: "\xd0\xcf\x11\xe0", what: "a spreadsheet (.xls, or with a password) or another Office document"},
	{prefix: "\x1f\x8b", what: "compressed with gzip, as .gz, .rds and .RData files are"},
	{prefix: "<stata_dta>", what: "a Stata data set"},
	{prefix: "r\x02\x01\x00", what: "a Stata data set"}, // the formats 114 and 115
	{prefix: "s\x02\x01\x00", what: "a Stata data set"},
	{prefix: "%PDF-", what: "a PDF document"},
	{prefix: `{\rtf`, what: "a rich text document"},
}

// lineEnds takes \r\r\n, which a second conversion to Windows leaves, for one line end.
var lineEnds = strings.NewReplacer(
	"\r\r\n", "\n", "\r\n", "\n", "\r", "\n", "\u0085", "\n", "\u2028", "\n", "\u2029", "\n")

// Text decodes a file to UTF-8 with \n line ends and no byte-order mark. It
// reads UTF-8, UTF-16 with or without a mark, and UTF-32 with one. Anything
// else is taken for Windows-1252, whose digits, punctuation and English letters
// are those of every other Windows code page. Errors do not name the file.
func Text(raw []byte) (string, error) {
	text, _, err := decode(raw)
	return text, err
}

// decode is Text, and also reports whether the code page was a guess.
func decode(raw []byte) (text string, guessed bool, err error) {
	if len(raw) > MaxBytes {
		return "", false, errTooLarge
	}
	for _, s := range signatures {
		if bytes.HasPrefix(raw, []byte(s.prefix)) {
			return "", false, fmt.Errorf("the file is %s; %s", s.what, saveAsText)
		}
	}
	wide := wideEncoding(raw)
	switch {
	case wide != nil:
		raw, err = wide.NewDecoder().Bytes(raw)
		if err != nil || bytes.ContainsRune(raw, utf8.RuneError) {
			return "", false, errors.New("the file is binary, or UTF-16 or UTF-32 text that is damaged or cut short; " +
				"save it again as UTF-8")
		}
	case !utf8.Valid(raw):
		guessed, raw = true, mendUTF8(raw)
	}
	// Joined files have marks in the middle, and DOS ends a file with control-Z.
	text = strings.ReplaceAll(string(raw), "\ufeff", "")
	text = lineEnds.Replace(strings.TrimRight(text, "\x1a"))
	control := strings.IndexFunc(text, isControl)
	if control >= 0 {
		line := 1 + strings.Count(text[:control], "\n")
		return "", false, fmt.Errorf("the file is binary or damaged (control character %#02x on line %d); %s",
			text[control], line, saveAsText)
	}
	return text, guessed, nil
}

// mendUTF8 reads as Windows-1252 only the bytes that are not UTF-8, because
// files edited in two programs hold both. Text in a code page is almost never
// valid UTF-8 by chance.
func mendUTF8(raw []byte) []byte {
	mended := make([]byte, 0, len(raw))
	for len(raw) > 0 {
		r, size := utf8.DecodeRune(raw)
		if r == utf8.RuneError && size == 1 {
			r = charmap.Windows1252.DecodeByte(raw[0])
		}
		mended, raw = utf8.AppendRune(mended, r), raw[size:]
	}
	return mended
}

func isControl(r rune) bool { return r < '\t' || '\r' < r && r < ' ' }

// wideEncoding returns the file's UTF-16 or UTF-32 encoding, or nil.
func wideEncoding(raw []byte) encoding.Encoding {
	little := unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)
	big := unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)
	switch {
	case bytes.HasPrefix(raw, []byte("\xff\xfe\x00\x00")):
		return utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM)
	case bytes.HasPrefix(raw, []byte("\x00\x00\xfe\xff")):
		return utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM)
	case bytes.HasPrefix(raw, []byte("\xff\xfe")):
		return little
	case bytes.HasPrefix(raw, []byte("\xfe\xff")):
		return big
	}
	// Without a mark, UTF-16 shows in the zero half of each ASCII character.
	var zeros [2]int
	for i, b := range raw {
		if b == 0 {
			zeros[i%2]++
		}
	}
	switch {
	case zeros[1] > len(raw)/8 && zeros[1] > 8*zeros[0]:
		return little
	case zeros[0] > len(raw)/8 && zeros[0] > 8*zeros[1]:
		return big
	}
	return nil
}
