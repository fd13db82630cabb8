package cli

import (
	"fmt"
	"io"
	"os"
	"strings"

	"github.com/mattn/go-runewidth"
	"golang.org/x/term"
)

// IsTerminal reports whether w is a terminal that can move its cursor.
func IsTerminal(w io.Writer) bool {
	file, isFile := w.(*os.File)
	return isFile && term.IsTerminal(int(file.Fd())) && os.Getenv("TERM") != "dumb"
}

// Screen shows one text after another. On a terminal each takes the place of the last, and elsewhere it follows it.
type Screen struct {
	out io.Writer
	// size gives the terminal's columns and rows. It is nil if there is no terminal.
	size func() (width, height int)
	// lines counts those that the last text took.
	lines int
}

// NewScreen returns a screen that writes to a file.
func NewScreen(file *os.File) *Screen {
	s := &Screen{out: file}
	if IsTerminal(file) {
		s.size = func() (width, height int) {
			width, height, err := term.GetSize(int(file.Fd()))
			if err != nil || width < 1 || height < 3 {
				return 80, 24
			}
			return width, height
		}
	}
	return s
}

// Show writes a text that a later one will replace. A terminal gets what fits, since the cursor cannot go back to
// lines that have scrolled away.
func (s *Screen) Show(text string) error {
	if s.size == nil {
		return s.Finish(text)
	}
	width, height := s.size()
	lines := strings.Split(strings.TrimSuffix(text, "\n"), "\n")
	if len(lines) >= height {
		kept := height - 2 // The cursor takes the last row.
		lines = append(lines[:kept], fmt.Sprintf("... and %d more lines", len(lines)-kept))
	}
	for i, line := range lines {
		lines[i] = runewidth.Truncate(line, width, "")
	}
	return s.Finish(strings.Join(lines, "\n") + "\n")
}

// Finish writes a text whole, in place of the last one.
func (s *Screen) Finish(text string) error {
	const upAndErase = "\r\x1b[%dA\x1b[J"
	var start string
	switch {
	case s.lines > 0 && s.size != nil:
		start = fmt.Sprintf(upAndErase, s.lines)
	case s.lines > 0:
		start = "\n"
	}
	s.lines = strings.Count(text, "\n")
	_, err := io.WriteString(s.out, start+text)
	return err
}
