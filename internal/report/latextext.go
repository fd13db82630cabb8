package report

import (
	"fmt"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"
)

// latexSymbols spells the characters that are markup, or that LaTeX's default
// fonts lack. Brackets and the star get braces, lest \\ or \item take them as options.
var latexSymbols = func() map[rune]string {
	symbols := map[rune]string{
		'\\': `\textbackslash{}`, '{': `\{`, '}': `\}`, '$': `\$`, '&': `\&`, '#': `\#`, '%': `\%`, '_': `\_`,
		'^': `\textasciicircum{}`, '~': `\textasciitilde{}`,
		'<': `\textless{}`, '>': `\textgreater{}`, '|': `\textbar{}`,
		'[': `{[}`, ']': `{]}`, '*': `{*}`, '"': `''`, '`': "{`}", '\u00a0': `~`,
		'ß': `\ss{}`, 'ø': `\o{}`, 'Ø': `\O{}`, 'æ': `\ae{}`, 'Æ': `\AE{}`,
		'œ': `\oe{}`, 'ł': `\l{}`, 'Ł': `\L{}`, 'ı': `\i{}`,
		'–': `--`, '—': `---`, '‘': "{`}", '’': `'`, '“': "``", '”': `''`,
		'…': `\dots{}`, '†': `\dag{}`, '§': `\S{}`,
		'−': `$-$`, '²': `$^2$`, '³': `$^3$`, '′': `$'$`, '₀': `$_0$`, '₁': `$_1$`, '₂': `$_2$`, 'ο': `o`,
	}
	for pair := range strings.FieldsSeq(`αalpha βbeta γgamma δdelta εvarepsilon ζzeta ηeta θtheta ιiota κkappa λlambda
		μmu νnu ξxi πpi ρrho σsigma τtau υupsilon φphi χchi ψpsi ωomega ΓGamma ΔDelta ΘTheta ΛLambda ΞXi ΠPi ΣSigma ΦPhi
		ΨPsi ΩOmega ≤leq ≥geq ≠neq ≈approx ±pm ×times ·cdot √surd ∞infty →to ∈in ⊥perp`) {
		runes := []rune(pair)
		symbols[runes[0]] = `$\` + string(runes[1:]) + `$`
	}
	return symbols
}()

var latexAccents = map[rune]string{
	0x300: "`", 0x301: "'", 0x302: "^", 0x303: "~", 0x304: "=", 0x306: "u",
	0x307: ".", 0x308: `"`, 0x30a: "r", 0x30b: "H", 0x30c: "v", 0x327: "c",
}

// latexText spells a text in ASCII that any engine prints as text. A character
// for which LaTeX has no command is shown by its code point.
func latexText(text string) string {
	var out strings.Builder
	for _, r := range norm.NFC.String(oneLine(text)) {
		parts := []rune(norm.NFD.String(string(r)))
		switch {
		case latexSymbols[r] != "":
			out.WriteString(latexSymbols[r])
		case r <= unicode.MaxASCII:
			out.WriteRune(r)
		case len(parts) == 2 && parts[0] <= unicode.MaxASCII && latexAccents[parts[1]] != "":
			fmt.Fprintf(&out, `\%s{%c}`, latexAccents[parts[1]], parts[0])
		default:
			fmt.Fprintf(&out, "{[U+%04X]}", r)
		}
	}
	return out.String()
}

var latexSigns = strings.NewReplacer(
	"-", "$-$", "{*}", "$^{*}$", `\dag{}`, `$^{\dagger}$`, "{]}"+markNoted, "{]}$^{n}$",
)

// latexNumber sets a part of an entry, with true minus signs and raised marks.
func latexNumber(text string) string {
	if text == noValue {
		return "--"
	}
	return latexSigns.Replace(latexText(text))
}

func latexLabel(text string) string {
	if isNumber(text[strings.LastIndex(text, "=")+1:]) {
		return latexNumber(text)
	}
	return latexText(text)
}
