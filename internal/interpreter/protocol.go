package interpreter

import (
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"
	"strings"
)

// A driver reads requests from file descriptor 3 and answers each on 4, so that nothing which the
// user's code prints can disturb them. All numbers are little-endian, and all text is UTF-8.
//
// A request is five int32 (the operation, the count of samples, their rows and columns, and the bytes
// of text), then the text, and then each sample's seed and doubles, column by column, as language.go packs them.
//
// An answer is two int32 (the bytes of text and the count of doubles), then the text, and then the doubles.
// The text has a line for each sample, or one line if there are none. It starts with one of the marks below.
type operation uint32

const (
	// opLoad runs a script. Its text is the file's name, a newline, and the script.
	opLoad operation = iota + 1
	// opLoaded gives the versions of the language and of the loaded packages among the lines of its text.
	opLoaded
	// opInstalled is like opLoaded, but all the lines must be packages that are installed.
	opInstalled
	// opChoose selects what opCall calls. Its text has three lines: the function, the
	// names of the columns with tabs between them, and a literal of the parameters.
	opChoose
	// opCall calls the function once for each sample. It sends no doubles to generate.
	opCall
)

const (
	markDone = "+"
	// markFailed is followed by the error of the user's code.
	markFailed = "!"
	// markMissing is followed by an error that is the host's: a package is not installed.
	markMissing = "?"
)

// request is an operation with its text and samples.
type request struct {
	op                   operation
	count, rows, columns int
	text                 string
}

// start returns the request's bytes up to the seeds, in the memory of b.
func (r request) start(b []byte) []byte {
	b = appendInts(b[:0], int(r.op), r.count, r.rows, r.columns, len(r.text))
	return append(b, r.text...)
}

func appendInts(b []byte, values ...int) []byte {
	for _, n := range values {
		b = binary.LittleEndian.AppendUint32(b, uint32(n))
	}
	return b
}

func appendDoubles(b []byte, values []float64) []byte {
	for _, x := range values {
		b = binary.LittleEndian.AppendUint64(b, math.Float64bits(x))
	}
	return b
}

var errGarbled = errors.New("its answer is garbled")

// readAnswer reads an answer that must have so many lines, and exactly the doubles that fill values.
func readAnswer(r io.Reader, lines int, values []float64) ([]string, error) {
	const longestText = 1 << 20
	var header [8]byte
	if _, err := io.ReadFull(r, header[:]); err != nil {
		return nil, err
	}
	textBytes, doubles := binary.LittleEndian.Uint32(header[:]), binary.LittleEndian.Uint32(header[4:])
	if textBytes > longestText || int64(doubles) != int64(len(values)) {
		return nil, errGarbled
	}
	body := make([]byte, int(textBytes)+8*len(values))
	if _, err := io.ReadFull(r, body); err != nil {
		return nil, err
	}
	for i := range values {
		values[i] = math.Float64frombits(binary.LittleEndian.Uint64(body[int(textBytes)+8*i:]))
	}
	all := strings.Split(string(body[:textBytes]), "\n")
	if len(all) != lines {
		return nil, errGarbled
	}
	for _, line := range all {
		if strings.IndexAny(line, markDone+markFailed+markMissing) != 0 {
			return nil, errGarbled
		}
	}
	return all, nil
}

// errorOf returns the error that a line of an answer states, or nil.
func errorOf(line string) error {
	switch line[:1] {
	case markFailed:
		return errors.New(line[1:])
	case markMissing:
		return unfitError{fmt.Errorf("a package is missing: %s", line[1:])}
	}
	return nil
}

// unfitError says that this host cannot run a script at all.
type unfitError struct{ error }

func (e unfitError) Unwrap() error { return e.error }
