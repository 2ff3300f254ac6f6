package reports

import (
	"encoding/xml"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/ledscope/ledscope/chipstate"
	"github.com/ledscope/ledscope/internal/compliance"
)

// The elements and attributes are those that GitLab, Jenkins and GitHub's reporters all read.
type junitSuites struct {
	XMLName xml.Name `xml:"testsuites"`
	Name    string   `xml:"name,attr"`
	junitCounts
	Suites []junitSuite `xml:"testsuite"`
}

type junitCounts struct {
	Tests    int `xml:"tests,attr"`
	Failures int `xml:"failures,attr"`
	Errors   int `xml:"errors,attr"`
	Skipped  int `xml:"skipped,attr"`
	Time     int `xml:"time,attr"` // always 0, so that equal captures give equal files
}

type junitSuite struct {
	Name string `xml:"name,attr"`
	junitCounts
	Properties *junitProperties `xml:"properties"`
	Cases      []junitCase      `xml:"testcase"`
}

type junitProperties struct {
	List []junitProperty `xml:"property"`
}

type junitProperty struct {
	Name  string `xml:"name,attr"`
	Value string `xml:"value,attr"`
}

type junitCase struct {
	Name string `xml:"name,attr"`
	// Class is the capture: GitLab takes cases with the same class and name for one.
	Class   string        `xml:"classname,attr"`
	Time    int           `xml:"time,attr"`
	Failure *junitOutcome `xml:"failure"`
	Error   *junitOutcome `xml:"error"`
	Skipped *junitOutcome `xml:"skipped"`
	Output  string        `xml:"system-out,omitempty"`
}

// junitOutcome says it twice, since some reporters show only the attribute and others only the text.
type junitOutcome struct {
	Message string `xml:"message,attr"`
	Type    string `xml:"type,attr,omitempty"`
	Text    string `xml:",chardata"`
}

func outcome(kind, text string) *junitOutcome { return &junitOutcome{Clean(text), kind, Clean(text)} }

func (n *junitCounts) add(c junitCase) {
	switch n.Tests++; {
	case c.Failure != nil:
		n.Failures++
	case c.Error != nil:
		n.Errors++
	case c.Skipped != nil:
		n.Skipped++
	}
}

func writeJUnit(w io.Writer, report *compliance.Report) error {
	document := junitSuites{Name: "ledscope"}
	for _, c := range report.Captures {
		suite := junitSuite{Name: Clean(c.File), Cases: []junitCase{{Name: "capture"}}}
		if c.Err != nil {
			suite.Cases[0].Error = outcome("unreadable", c.Err.Error())
		} else {
			suite.Properties, suite.Cases = propertiesOf(c), casesOf(c)
		}
		for i := range suite.Cases {
			suite.Cases[i].Class = suite.Name
			suite.add(suite.Cases[i])
			document.add(suite.Cases[i])
		}
		document.Suites = append(document.Suites, suite)
	}
	text, err := xml.MarshalIndent(document, "", "  ")
	if err == nil {
		_, err = fmt.Fprintf(w, "%s%s\n", xml.Header, text)
	}
	return err
}

func propertiesOf(c *compliance.Capture) *junitProperties {
	setup := &c.Result.Setup
	p := &junitProperties{}
	add := func(name, value string) { p.List = append(p.List, junitProperty{name, Clean(value)}) }
	add("chip", setup.Chip.Name)
	add("verdict", string(c.Verdict))
	add("resolution", Resolution(setup))
	if parts := c.Policy.Describe(); len(parts) > 0 {
		add("policy", strings.Join(parts, "; "))
	}
	for _, waiver := range c.Policy.Waivers {
		add("waiver."+waiver.ID, waiver.Reason)
	}
	for i, note := range setup.Notes {
		add(fmt.Sprintf("note.%d", i+1), note)
	}
	return p
}

func casesOf(c *compliance.Capture) []junitCase {
	var cases []junitCase
	for i := range c.Timing {
		cases = append(cases, timingCase(&c.Timing[i]))
	}
	rules := c.Result.Setup.Chip.Rules()
	for _, f := range c.Findings {
		if !slices.Contains(rules, f.Rule) {
			rules = append(rules, f.Rule)
		}
	}
	for _, rule := range rules {
		cases = append(cases, ruleCase(rule, c))
	}
	return cases
}

func timingCase(row *compliance.Row) junitCase {
	c := junitCase{Name: row.Limit.ID}
	text := fmt.Sprintf("limit %v", row.Bounds)
	if source := adjustment(row); source != "" {
		text += " (" + source + ")"
	}
	if row.Count > 0 {
		text += fmt.Sprintf(", worst %v at %s, margin %s; %d of %d failed", row.Worst.Length, Instant(row.Worst.Start), signed(row.Margin), row.Failed, row.Count)
	}
	switch {
	case row.Waiver != "":
		c.Skipped = outcome("", fmt.Sprintf("waived: %s (%s: %s)", row.Waiver, row.Verdict, text))
	case row.Verdict == chipstate.Fail:
		c.Failure = outcome("timing", row.Limit.Meaning()+": "+text)
	case row.Verdict == chipstate.Pass:
		c.Output = Clean(text)
	default:
		c.Skipped = outcome("", fmt.Sprintf("%s: %s (%s)", row.Verdict, row.Reason, text))
	}
	return c
}

func ruleCase(rule string, capture *compliance.Capture) junitCase {
	c := junitCase{Name: rule}
	i := slices.IndexFunc(capture.Findings, func(f compliance.Finding) bool { return f.Rule == rule })
	if i < 0 {
		if rule == "ram_not_cleared" && !capture.Result.Setup.PowerOn {
			c.Skipped = outcome("", "not-measured: needs a capture that starts at reset, and --power-on")
		}
		return c
	}
	f := &capture.Findings[i]
	switch text := fmt.Sprintf("%s: %s (%s)", f.Severity, f.Text, occurrences(f.FindingCount)); {
	case f.Waiver != "":
		c.Skipped = outcome("", fmt.Sprintf("waived: %s (%s)", f.Waiver, text))
	case f.Fails:
		c.Failure = outcome("protocol", text)
	default:
		c.Output = Clean(text)
	}
	return c
}
