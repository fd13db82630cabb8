package coordinate

import (
	"fmt"
	"io"
	"math"
	"strings"
	"text/tabwriter"
	"time"

	"golang.org/x/text/language"
	"golang.org/x/text/message"

	"github.com/cointgrid/cointgrid/internal/grid"
	"github.com/cointgrid/cointgrid/internal/plan"
)

// maxRows bounds each list in a status. The JSON has them whole.
const maxRows = 20

// Print writes the status for people.
func (s *Status) Print(w io.Writer) error {
	_, err := io.WriteString(w, s.Overview()+s.Lists())
	return err
}

// aligned lines up the columns that write separates by tabs.
func aligned(write func(table io.Writer)) string {
	var text strings.Builder
	table := tabwriter.NewWriter(&text, 0, 0, 2, ' ', 0)
	write(table)
	_ = table.Flush() // A Builder takes any text.
	return text.String()
}

// Overview gives the state, the progress and the rate in a few lines.
func (s *Status) Overview() string { return aligned(s.writeOverview) }

// Lists gives the workers, the failures and the rest, each after an empty line.
func (s *Status) Lists() string { return aligned(s.writeLists) }

func (s *Status) writeOverview(table io.Writer) {
	fmt.Fprintf(table, "study\t%s (run %d)\n", s.Study, s.Run)
	if s.Unreachable != "" {
		fmt.Fprintf(table, "snapshot\ttaken %s ago (%s)\n", span(time.Since(s.Time).Seconds()), s.Unreachable)
	}
	fmt.Fprintf(table, "state\t%s\n", s.stateInWords())
	if s.Error != "" {
		fmt.Fprintf(table, "error\t%s\n", s.Error)
	}
	cells := count(int64(s.CellsDone)) + " of " + counted(int64(s.Cells), "cell")
	fmt.Fprintf(table, "progress\t%s, %s finished\n", share(s.Done, s.Planned), cells)
	if s.Activity != nil {
		fmt.Fprintf(table, "rate\t%s\nworkers\t%s\n", s.Activity.Pace, workforce(s.Activity.Workers))
	}
	var failed int64
	for _, f := range s.Failures {
		failed += f.Count
	}
	fmt.Fprintf(table, "failures\t%s\n", count(failed))
}

func (s *Status) writeLists(table io.Writer) {
	var workers []grid.Worker
	if s.Activity != nil {
		workers = s.Activity.Workers
	}
	list(table, "worker\tthreads\tshards held\treplications", workers, func(w grid.Worker) string {
		row := fmt.Sprintf("%s\t%d\t%d\t%s", w.Name, w.Threads, w.Shards, count(w.Replications))
		if w.Silent {
			row += " (silent)"
		} else if w.OnTrial {
			row += " (on trial)"
		}
		return row
	})
	list(table, "turned away\treason", s.Refused, func(r grid.Refusal) string { return r.Worker + "\t" + r.Reason })
	list(table, "outcomes\tcomputed by", s.Builds, func(c plan.Contribution) string {
		if c.Outcomes == 0 {
			return "earlier\t" + c.Name + ", with workers that it did not record"
		}
		return count(c.Outcomes) + "\t" + c.String()
	})
	list(table, "failed\tmethod\treason", s.Failures, func(f Failure) string {
		return count(f.Count) + "\t" + f.Method + "\t" + f.Reason
	})
	list(table, "left unfinished, because their workers kept vanishing", s.Abandoned, func(a grid.Abandoned) string {
		return "replications " + a.String()
	})
	if len(s.Runs) > 1 {
		fmt.Fprint(table, "\nrun\tlast run\tbuild\tstudy\n")
		for _, r := range s.Runs {
			study := strings.Join(append([]string{r.Name}, r.Overrides...), " ")
			fmt.Fprintf(table, "%d\t%s\t%s\t%s\n", r.Number, r.LastRun.Local().Format(time.DateTime), r.Build, study)
		}
	}
}

func (s *Status) stateInWords() string {
	switch {
	case s.Activity != nil:
		age := span(s.Time.Sub(s.Activity.Started).Seconds())
		return fmt.Sprintf("%s for %s at %s", s.State, age, s.Activity.Address)
	case s.Done < s.Planned && s.State != Unfinished:
		return fmt.Sprintf("%s (%s)", Unfinished, s.State)
	}
	return string(s.State)
}

func list[T any](w io.Writer, heading string, items []T, row func(T) string) {
	if len(items) == 0 {
		return
	}
	fmt.Fprintf(w, "\n%s\n", heading)
	for _, item := range items[:min(len(items), maxRows)] {
		fmt.Fprintln(w, row(item))
	}
	if len(items) > maxRows {
		fmt.Fprintf(w, "and %s more, which --format json lists\n", count(int64(len(items)-maxRows)))
	}
}

func count(n int64) string { return message.NewPrinter(language.English).Sprint(n) }

func counted(n int64, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return count(n) + " " + noun
}

// share rounds down, so that 100% means finished.
func share(done, planned int64) string {
	percent := 100.0
	if done < planned {
		percent = min(99.9, math.Floor(1000*float64(done)/float64(planned))/10)
	}
	return fmt.Sprintf("%s of %s (%v%%)", count(done), counted(planned, "replication"), percent)
}

// span writes seconds in their two largest units.
func span(seconds float64) string {
	const minute, hour, day = 60, 3600, 86400
	s := int64(math.Round(min(max(seconds, 0), 1e15)))
	switch {
	case s < minute:
		return fmt.Sprintf("%ds", s)
	case s < hour:
		return fmt.Sprintf("%dm%02ds", s/minute, s%minute)
	case s < day:
		return fmt.Sprintf("%dh%02dm", s/hour, s%hour/minute)
	default:
		return fmt.Sprintf("%dd%02dh", s/day, s%day/hour)
	}
}

func workforce(workers []grid.Worker) string {
	if len(workers) == 0 {
		return "no workers"
	}
	var silent int64
	for _, w := range workers {
		if w.Silent {
			silent++
		}
	}
	threads := int64(activeThreads(workers))
	text := counted(int64(len(workers))-silent, "worker") + " with " + counted(threads, "thread")
	if silent > 0 {
		text += ", and " + count(silent) + " silent"
	}
	return text
}

func activeThreads(workers []grid.Worker) (threads int) {
	for _, w := range workers {
		if !w.Silent {
			threads += w.Threads
		}
	}
	return threads
}
