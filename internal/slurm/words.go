package slurm

import (
	"errors"
	"regexp"
	"strings"
)

var plainWord = regexp.MustCompile(`^[A-Za-z0-9_@%+=:,./-]+$`)

// Quote writes words so that a POSIX shell reads them back as they are.
func Quote(words ...string) string {
	quoted := make([]string, len(words))
	for i, word := range words {
		quoted[i] = word
		if !plainWord.MatchString(word) {
			// sbatch refuses a script with a DOS line end anywhere.
			quoted[i] = "'" + strings.NewReplacer("'", `'\''`, "\r\n", "\r''\n").Replace(word) + "'"
		}
	}
	return strings.Join(quoted, " ")
}

// Split cuts text into words at blanks. Quotes and backslashes work as in a
// shell, but nothing is expanded.
func Split(text string) ([]string, error) {
	var words []string
	var word []byte
	var quote byte
	inWord := false
	for i := 0; i < len(text); i++ {
		c := text[i]
		switch {
		case quote != 0 && c == quote:
			quote = 0
		case c == '\\' && i+1 < len(text) && escapes(quote, text[i+1]):
			i++
			word, inWord = append(word, text[i]), true
		case quote == 0 && (c == '\'' || c == '"'):
			quote, inWord = c, true
		case quote != 0 || c != ' ' && c != '\t' && c != '\n':
			word, inWord = append(word, c), true
		case inWord:
			words, word, inWord = append(words, string(word)), nil, false
		}
	}
	if quote != 0 {
		return nil, errors.New("a quote is not closed")
	}
	if inWord {
		words = append(words, string(word))
	}
	return words, nil
}

// escapes reports whether a backslash takes the meaning from the next character, within a quote or, with 0, none.
func escapes(quote, next byte) bool {
	return quote == 0 || quote == '"' && strings.IndexByte("\"\\$`", next) >= 0
}
