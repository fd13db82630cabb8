package datafile

import (
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"
)

// dated makes a file of one series with the given labels.
func dated(heading string, labels []string) string {
	text := heading + ";a\n"
	for i, label := range labels {
		text += fmt.Sprintf("%s;%d.5\n", label, i*i%7)
	}
	return text
}

// everyMonths spells 14 dates that are some months apart, from July 1999.
func everyMonths(months int, spell func(time.Time) string) (labels []string) {
	for i := range 14 {
		labels = append(labels, spell(time.Date(1999, time.Month(7+i*months), 1, 0, 0, 0, 0, time.UTC)))
	}
	return labels
}

func inLayout(layout string) func(time.Time) string {
	return func(t time.Time) string { return t.Format(layout) }
}

// checkCalendar reads the labels as they are, backwards, with a gap and with a repeat.
func checkCalendar(t *testing.T, heading string, labels []string, frequency, season int) {
	t.Helper()
	name := heading + " " + labels[0]
	d, err := read(dated(heading, labels))
	if err != nil {
		t.Errorf("%s: %v", name, err)
		return
	}
	hasRows := slices.Equal(d.Names, []string{"a"}) && len(d.Dates) == len(labels)
	if !hasRows || d.Frequency != frequency || d.Season != season {
		t.Errorf("%s: series %v, %d dates, season %d of %d", name, d.Names, len(d.Dates), d.Season, d.Frequency)
	}
	backwards := slices.Clone(labels)
	slices.Reverse(backwards)
	reversed, err := read(dated(heading, backwards))
	if err != nil || !slices.Equal(reversed.Dates, d.Dates) || reversed.Season != season {
		t.Errorf("%s, backwards: got %+v, %v", name, reversed, err)
	}
	for want, labels := range map[string][]string{
		"f:7:1: rows are missing": slices.Concat(labels[:5], labels[6:]),
		"is the same period":      slices.Concat(labels[:6], labels[5:]),
	} {
		_, err := read(dated(heading, labels))
		if !strings.Contains(fmt.Sprint(err), want) {
			t.Errorf("%s: got %v, want %s", name, err, want)
		}
	}
}

func TestDatesAreRecognisedUnderAnyHeading(t *testing.T) {
	for _, heading := range []string{"Date", "", "when"} {
		for _, layout := range []string{
			"2006-01-02", "02/01/2006", "1/2/2006", "2.1.06", "20060102", "2006-01", "200601", "2006M01", "2006m1",
			"2006:01", "2006.01", "01/2006", "Jan-06", "January 2006", "02Jan2006", "Mon, Jan 2, 2006", "2006年1月",
			time.RFC3339, "1/2/06 3:04 PM",
		} {
			checkCalendar(t, heading, everyMonths(1, inLayout(layout)), 12, 7)
		}
		for _, format := range []string{
			"%dQ%d", "%d q%d", "%d-Q%d", "%d:%d", "%d.%d", "%d(%d)", "%d%d", "Q%[2]d %[1]d", "%[2]dQ%[1]d",
			"%[2]d. Quartal %[1]d",
		} {
			quarter := func(d time.Time) string { return fmt.Sprintf(format, d.Year(), (d.Month()+2)/3) }
			checkCalendar(t, heading, everyMonths(3, quarter), 4, 3)
		}
		fraction := func(d time.Time) string { return fmt.Sprint(float64(d.Year()) + float64(d.Month()-1)/12) }
		checkCalendar(t, heading, everyMonths(3, fraction), 4, 3)
		lastDay := func(d time.Time) string { return d.AddDate(0, 3, -1).Format("02.01.2006") }
		checkCalendar(t, heading, everyMonths(3, lastDay), 4, 3)
		fiscal := func(d time.Time) string { return fmt.Sprintf("%d/%02d", d.Year(), (d.Year()+1)%100) }
		checkCalendar(t, heading, everyMonths(12, fiscal), 1, 1)
		checkCalendar(t, heading, everyMonths(12, inLayout("2006")), 1, 1)
	}
}

func TestCountsAreDatesUnderATellingHeading(t *testing.T) {
	for _, heading := range []string{"date", "time", ""} {
		serial := func(d time.Time) string { return fmt.Sprint(d.Unix()/86400 + 25569) }
		checkCalendar(t, heading, everyMonths(1, serial), 12, 7)
		checkCalendar(t, heading, everyMonths(1, func(d time.Time) string { return fmt.Sprint(d.Unix()) }), 12, 7)
		checkCalendar(t, heading, everyMonths(1, func(d time.Time) string { return fmt.Sprint(d.UnixMilli()) }), 12, 7)
		checkCalendar(t, heading, strings.Fields("-1 0 1 2 3 4 5 6 7 8 9 10"), 0, 0)
	}
}

func TestDatesInSeveralColumns(t *testing.T) {
	checkCalendar(t, "year;month", everyMonths(1, inLayout("2006;1")), 12, 7)
	checkCalendar(t, "Year;Month;Day", everyMonths(1, inLayout("2006;Jan;2")), 12, 7)
	quarter := func(d time.Time) string { return fmt.Sprintf("%d;Q%d", d.Year(), (d.Month()+2)/3) }
	checkCalendar(t, "Jahr;Quartal", everyMonths(3, quarter), 4, 3)
	hours := strings.Fields("2020-01-02;9:00 2020-01-02;10:00 2020-01-02;11:00 2020-01-03;9:00 2020-01-03;10:00")
	d := mustRead(t, dated("date;time", hours))
	if d.Dates[3] != "2020-01-03 9:00" || len(d.Names) != 1 || d.Notices != nil {
		t.Errorf("dates %q, series %q, notices %q", d.Dates, d.Names, d.Notices)
	}
}

func TestWeeksAndTradingDays(t *testing.T) {
	weeks := strings.Fields("2020-W49 2020-W50 2020-W51 2020-W52 2020-W53 2021-W01 2021-W02 2021-W03 2021-W04")
	checkCalendar(t, "week", weeks, 0, 0)
	days := strings.Fields("2020-04-06 2020-04-07 2020-04-08 2020-04-09 2020-04-14 " +
		"2020-04-15 2020-04-16 2020-04-17 2020-04-20")
	d := mustRead(t, dated("date", days))
	if !slices.Equal(d.Dates, days) || d.Frequency != 0 {
		t.Errorf("dates %q, frequency %d", d.Dates, d.Frequency)
	}
	for last, want := range map[string]string{
		"2020-05-20": `f:11:1: rows are missing between "2020-04-20" and "2020-05-20"`,
		"2020-04-19": "f:11:1: the dates run backwards",
		"2020-04-31": `f:11:1: "2020-04-31" is not a date`,
	} {
		_, err := read(dated("date", append(days, last)))
		if !strings.Contains(fmt.Sprint(err), want) {
			t.Errorf("%s: got %v, want %s", last, err, want)
		}
	}
}

func TestSeasonFollowsTheTrimmedStart(t *testing.T) {
	d := mustRead(t, "date,a\n1990Q3,\n1990Q4,NA\n1991Q1,1\n1991Q2,3\n")
	if d.Frequency != 4 || d.Season != 1 || d.Dates[0] != "1991Q1" {
		t.Errorf("season %d of %d at %s", d.Season, d.Frequency, d.Dates[0])
	}
}
