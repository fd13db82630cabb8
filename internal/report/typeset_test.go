package report

import (
	"context"
	"encoding/json"
	"html"
	"io"
	"net/http"
	"net/http/httptest"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
	"time"

	. "github.com/cointgrid/cointgrid/internal/aggregate/aggregatetest"

	"github.com/cointgrid/cointgrid/internal/endtoend"
)

// markup is a title full of what one format or another would read as commands.
const markup = `5% of β_1 & <i>x</i> \relax{} $a^2$ #1 ~ | *b* [c] Lütkepohl 李`

func marked() Design {
	d := small()
	d.Plan.Title, d.Plan.Notes, d.Plan.Source = markup, []string{markup}, markup
	d.Plan.Published[1].Note = markup
	d.Cells[1][0], d.Plan.Axes[0] = "[1, 2]", "b"
	d.Methods = append(d.Methods, ZTest("<i>a_b</i>|%", 1, 0, 1))
	return d
}

func TestMarkupStaysText(t *testing.T) {
	s := marked().Open(t)
	for format, want := range map[Format]string{
		Table:    markup,
		Markdown: `5% of β_1 \& &lt;i\>x&lt;/i\> \\relax{} \$a^2\$ \#1 \~ \| \*b\* \[c\] Lütkepohl 李`,
		LaTeX: `5\% of $\beta$\_1 \& \textless{}i\textgreater{}x\textless{}/i\textgreater{} ` +
			`\textbackslash{}relax\{\} \$a\textasciicircum{}2\$ \#1`,
		HTML: html.EscapeString(markup),
	} {
		style := Style{Format: format, Width: 120}
		for _, text := range []string{written(t, s, Options{Style: style}), compared(t, s, style)} {
			mustHave(t, text, want)
			if format != Table && strings.Contains(text, "<i>") {
				t.Errorf("%s has a tag from a name:\n%s", format, text)
			}
		}
	}
}

// tool runs a program that only the full tests need.
func tool(t *testing.T, dir, name string, args ...string) string {
	t.Helper()
	ctx, cancel := context.WithTimeout(t.Context(), 5*time.Minute)
	defer cancel()
	var messages strings.Builder
	cmd := exec.CommandContext(ctx, name, args...)
	cmd.Dir, cmd.Stderr = dir, &messages
	out, err := cmd.Output()
	if err != nil {
		t.Fatalf("%s: %v\n%s%s", name, err, out, messages.String())
	}
	return string(out)
}

func TestLaTeXCompilesAndFitsThePage(t *testing.T) {
	endtoend.NeedFull(t, "needs pdflatex with booktabs, and pdftotext")
	symbols := marked()
	for symbol := range latexSymbols {
		symbols.Plan.Notes[0] += " " + string(symbol)
	}
	for accent := range latexAccents {
		symbols.Plan.Notes[0] += " u" + string(accent)
	}
	style, dir := Style{Format: LaTeX}, t.TempDir()
	odd, large := symbols.Open(t), wide().Open(t)
	parts := written(t, odd, Options{Style: style}) + compared(t, odd, style) + compared(t, large, style) +
		written(t, large, Options{Style: style, Rows: []string{"method"}})
	Must(t, os.WriteFile(filepath.Join(dir, "parts.tex"), []byte(parts), 0o600))
	for _, c := range []struct {
		source string
		want   []string
	}{
		{
			source: `\documentclass{article}\usepackage{booktabs}\begin{document}\input{parts}\end{document}`,
			want:   []string{`<i>x</i> \relax{} $a`, "2$ #1", "[U+674E]", "[1, 2]", "UNFINISHED", "[84.00]"},
		},
		{
			source: written(t, large, Options{Style: Style{Format: LaTeX, Standalone: true}}),
			want:   []string{"[0.50]", "[84.00]", "(continued)"},
		},
	} {
		Must(t, os.WriteFile(filepath.Join(dir, "paper.tex"), []byte(c.source), 0o600))
		log := tool(t, dir, "pdflatex", "-interaction=nonstopmode", "-halt-on-error", "paper.tex")
		trouble := regexp.MustCompile(`Overfull.*|Float too large.*`).FindAllString(log, -1)
		if trouble != nil {
			t.Errorf("a table leaves the page: %q", trouble)
		}
		mustHave(t, strings.Join(strings.Fields(tool(t, dir, "pdftotext", "paper.pdf", "-")), " "), c.want...)
	}
}

// inspector shows reports in frames as wide as a phone and as a desktop, and writes what it measures.
const inspector = `<pre id="seen"></pre>
<iframe src="/marked" width="340"></iframe><iframe src="/wide" width="340"></iframe>
<iframe src="/wide" width="1300"></iframe><iframe src="/marked" width="1300"></iframe>
<script>onload = () => seen.textContent = JSON.stringify([...document.querySelectorAll("iframe")].map(frame => {
	const page = frame.contentDocument, all = selector => [...page.querySelectorAll(selector)];
	return {
		Title: page.querySelector("h1").textContent,
		Overflow: page.documentElement.scrollWidth - page.documentElement.clientWidth,
		Scrolling: all(".scroll").filter(box => box.scrollWidth > box.clientWidth).length,
		Images: all("img").filter(image => image.naturalWidth > 0 && image.width > 250).length,
		Faults: all("img").filter(image => !image.naturalWidth).length + all("i").length +
			all("nav a").filter(a => !page.querySelector(a.hash)).length,
		Widest: Math.max(...all("img").map(image => image.width)),
		Enlarged: Math.max(...all("img").map(image => image.width / image.naturalWidth)),
		Sections: all("section").map(section => section.id).join(" "),
	};
}))</script>`

func TestHTMLInABrowser(t *testing.T) {
	endtoend.NeedFull(t, "needs chromium")
	o := Options{Style: Style{Format: HTML}}
	pages := map[string]string{
		"/": inspector, "/favicon.ico": "",
		"/marked": written(t, marked().Open(t), o), "/wide": written(t, wide().Open(t), o),
	}
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		page, ok := pages[r.URL.Path]
		if !ok {
			t.Errorf("a report asked for %s", r.URL)
		}
		w.Header().Set("Content-Type", "text/html")
		_, _ = io.WriteString(w, page)
	}))
	defer server.Close()
	dir := t.TempDir()
	dom := tool(t, dir, "chromium", "--headless", "--no-sandbox", "--disable-gpu",
		"--disable-background-networking", "--no-proxy-server",
		"--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1", "--user-data-dir="+dir,
		"--dump-dom", server.URL)
	_, text, _ := strings.Cut(dom, `<pre id="seen">`)
	text, _, _ = strings.Cut(text, "</pre>")
	var seen []struct {
		Title, Sections                     string
		Overflow, Scrolling, Images, Faults int
		Widest, Enlarged                    float64
	}
	Must(t, json.Unmarshal([]byte(html.UnescapeString(text)), &seen))
	for _, page := range seen {
		if page.Overflow > 0 || page.Faults > 0 || page.Images < 4 || page.Sections != "tables plots comparison study" {
			t.Errorf("the browser shows %+v", page)
		}
	}
	lone := seen[3]
	if lone.Widest < 1000 || lone.Enlarged > 1.3 || seen[0].Enlarged < 0.8 {
		t.Errorf("want a lone plot drawn for the width of a desktop or a phone; the browser shows %+v", seen)
	}
	if seen[0].Title != markup || seen[1].Scrolling <= seen[2].Scrolling {
		t.Errorf("want the title as text, and wide tables that scroll on a phone; the browser shows %+v", seen)
	}
}
