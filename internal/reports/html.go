package reports

import (
	"bytes"
	"cmp"
	"crypto/sha256"
	"embed"
	"encoding/base64"
	"fmt"
	"html/template"
	"io"
	"slices"
	"strings"
	"sync"

	"github.com/ledscope/ledscope/chipstate"
	"github.com/ledscope/ledscope/internal/compliance"
	"github.com/ledscope/ledscope/internal/version"
)

var (
	//go:embed html/*.tmpl
	htmlTemplateFiles embed.FS
	//go:embed html/report.css
	htmlStyle string
	//go:embed html/report.js
	htmlScript string

	htmlTemplates = sync.OnceValues(func() (*template.Template, error) {
		return template.New("").Funcs(template.FuncMap{"clean": Clean}).ParseFS(htmlTemplateFiles, "html/*.tmpl")
	})
)

const (
	// htmlBudget is for all that grows with the captures. With the style and the script, a page stays under 2 MB.
	htmlBudget = 1_940_000
	// detailsReserve covers the markup around a section's figures and frames, and the words on what is left out.
	detailsReserve = 1000
	// linkReserve covers a link to a part that may be left out.
	linkReserve = 32
)

// htmlPage is the data of the template "page".
type htmlPage struct {
	Verdict             chipstate.Verdict
	Title, Why, Version string
	Security            string
	Style               template.CSS
	Script              template.JS
	Index               []*htmlSection // empty for a single capture
	Sections            []*htmlSection
	LeftOut             []string
}

func writeHTML(w io.Writer, report *compliance.Report) error {
	templates, err := htmlTemplates()
	if err != nil {
		return err
	}
	// A browser hashes the text with its line ends made plain, whatever the checkout made of them.
	style, script := strings.ReplaceAll(htmlStyle, "\r", ""), strings.ReplaceAll(htmlScript, "\r", "")
	page := &htmlPage{
		Verdict: report.Verdict(), Title: Count(len(report.Captures), "capture"), Why: headcount(report), Version: version.String(),
		Style: template.CSS(style), Script: template.JS(script),
		Security: fmt.Sprintf("default-src 'none'; base-uri 'none'; form-action 'none'; style-src %s; script-src %s", hashSource(style), hashSource(script)),
	}
	sections := make([]*htmlSection, len(report.Captures))
	for i, c := range report.Captures {
		sections[i] = newHTMLSection(i+1, c, report)
	}
	if len(sections) == 1 {
		page.Title, page.Why = sections[0].File, sections[0].Why
	} else {
		page.Why = strings.TrimPrefix(page.Why, page.Title+": ")
	}
	fit := &fitter{templates: templates}
	if fit.page(page, sections); fit.err != nil {
		return fit.err
	}
	return templates.ExecuteTemplate(w, "page", page)
}

func hashSource(text string) string {
	sum := sha256.Sum256([]byte(text))
	return "'sha256-" + base64.StdEncoding.EncodeToString(sum[:]) + "'"
}

// fitter shares the budget out by measuring each part as it would be written.
type fitter struct {
	templates *template.Template
	scratch   bytes.Buffer
	err       error
}

// take reports whether a part and some extra bytes fit into room, and if so deducts them.
func take[Part any](f *fitter, room *int, name string, part Part, extra int) bool {
	f.scratch.Reset()
	f.err = cmp.Or(f.err, f.templates.ExecuteTemplate(&f.scratch, name, part))
	size := f.scratch.Len() + extra
	if size > *room {
		return false
	}
	*room -= size
	return true
}

// page gives room first to the index, then to each capture's tables, then to their figures and frames.
func (f *fitter) page(page *htmlPage, sections []*htmlSection) {
	gravest := slices.Clone(sections)
	slices.SortStableFunc(gravest, func(a, b *htmlSection) int { return urgency(a.Verdict) - urgency(b.Verdict) })
	room := htmlBudget / 2
	for _, s := range gravest {
		if len(sections) == 1 || !take(f, &room, "index-row", s, linkReserve) {
			break
		}
		page.Index = append(page.Index, s)
	}
	room += htmlBudget / 2
	weights := 0
	for _, s := range gravest {
		if s.Shown = take(f, &room, "section", s, detailsReserve); !s.Shown {
			break
		}
		page.Sections, weights = append(page.Sections, s), weights+s.weight()
	}
	// What the passes leave of their shares goes to the failures.
	for _, s := range slices.Backward(page.Sections) {
		share := room / weights * s.weight()
		room, weights = room-share+f.details(s, share), weights-s.weight()
	}
	for _, list := range [][]*htmlSection{page.Index, page.Sections} {
		slices.SortFunc(list, func(a, b *htmlSection) int { return a.Number - b.Number })
	}
	if n := len(sections) - len(page.Index); n > 0 && len(sections) > 1 {
		page.LeftOut = append(page.LeftOut, fmt.Sprintf("The index leaves out %s, passes first.", Count(n, "capture")))
	}
	if n := len(sections) - len(page.Sections); n > 0 {
		page.LeftOut = append(page.LeftOut, fmt.Sprintf(
			"To stay under 2 MB, this report leaves out the details of %s, passes first. Check fewer at a time to see them.", Count(n, "capture")))
	}
}

// details fills a section with figures and frames, and returns the room that it left.
func (f *fitter) details(s *htmlSection, room int) int {
	if s.capture.Evidence == nil {
		return room
	}
	room = f.fitDisplay(s, room)
	forFrames := room / 5
	room -= forFrames
	var missing []string
	for _, row := range s.measuredRows() {
		if len(missing) == 0 {
			if figure := newHTMLFigure(s.capture, row); take(f, &room, "figure", figure, linkReserve) {
				row.Drawn, s.Figures = true, append(s.Figures, figure)
				continue
			}
		}
		missing = append(missing, row.ID)
	}
	if len(missing) > 0 {
		s.FiguresLeftOut = "To stay under 2 MB, this report leaves out the drawings of " + strings.Join(missing, ", ") + ". Check this capture alone to see them."
	}
	room += forFrames
	for _, kept := range s.capture.Evidence.Frames {
		frame := newHTMLFrame(kept, &s.capture.Result.Setup)
		if !take(f, &room, "frame", frame, 0) {
			break
		}
		s.Frames = append(s.Frames, frame)
	}
	s.closeFrameList()
	return room
}

func urgency(v chipstate.Verdict) int { return slices.Index(byUrgency, v) }
