package main

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"strings"
	"time"

	"github.com/cointgrid/cointgrid/internal/aggregate"
	"github.com/cointgrid/cointgrid/internal/cli"
	"github.com/cointgrid/cointgrid/internal/coordinate"
	"github.com/cointgrid/cointgrid/internal/grid/join"
	"github.com/cointgrid/cointgrid/internal/report"
)

const (
	watchEvery = 2 * time.Second
	// A look at a study with jobs asks Slurm's controller, which all users share.
	watchSlurmEvery = 30 * time.Second
	// A table reads all outcomes through the coordinator, so the watch rests this many times as long as it took.
	tableRest = 10
)

// watch shows the study again and again until nothing more will happen to it.
func (c *statusCommand) watch() error {
	ctx, stop := cli.Interruptible()
	defer stop()
	w := &watcher{statusCommand: c, screen: cli.NewScreen(os.Stdout)}
	for {
		now, err := w.update(ctx)
		if err != nil || ctx.Err() != nil || now.isOver() {
			return err
		}
		pause := watchEvery
		if now.queued {
			pause = watchSlurmEvery
		}
		select {
		case <-ctx.Done():
			return nil
		case <-time.After(pause):
		}
	}
}

// isOver reports whether the study is finished, or has neither a coordinator nor a job that could start one.
func (s situation) isOver() bool {
	if s.Status == nil {
		return false
	}
	return s.State == join.Finished || s.State != coordinate.Running && !s.queued
}

type watcher struct {
	*statusCommand
	screen *cli.Screen
	// table is shown until nextTable.
	table     string
	nextTable time.Time
}

// update looks at the study and shows it. It returns at once when ctx is done, though a large table is under way.
func (w *watcher) update(ctx context.Context) (situation, error) {
	type view struct {
		now  situation
		text string
		err  error
	}
	ready := make(chan view, 1)
	go func() {
		var v view
		v.now, v.err = w.look()
		if v.err == nil {
			v.text, v.err = w.describe(v.now)
		}
		ready <- v
	}()
	select {
	case <-ctx.Done():
		return situation{}, nil
	case v := <-ready:
		if v.err != nil {
			return v.now, v.err
		}
		return v.now, w.show(v.now, v.text)
	}
}

func (w *watcher) show(now situation, text string) error {
	switch {
	case w.Format == "json":
		_, err := fmt.Println(text)
		return err
	case now.isOver():
		return w.screen.Finish(text)
	}
	return w.screen.Show(text)
}

// describe gives the status with the table so far, or one line of JSON.
func (w *watcher) describe(now situation) (string, error) {
	if w.Format == "json" {
		line, err := json.Marshal(now)
		return string(line), err
	}
	var text strings.Builder
	if err := now.print(&text); err != nil {
		return "", err
	}
	if now.Status == nil || now.Unreachable != "" {
		return text.String(), nil
	}
	if now.isOver() || time.Now().After(w.nextTable) {
		start := time.Now()
		table, err := w.tableOf(now.Run)
		if err != nil && now.isOver() {
			return "", err
		}
		if err != nil {
			// The coordinator may be restarting, and the next look may do better.
			table = fmt.Sprintf("The table cannot be read now: %v\n", err)
		}
		w.table, w.nextTable = table, time.Now().Add(tableRest*time.Since(start))
	}
	if now.isOver() {
		return text.String() + "\n" + w.table, nil
	}
	// A terminal shows the top alone, so the long lists come after the table.
	lists := strings.TrimPrefix(text.String(), now.Overview())
	return now.Overview() + "\n" + w.table + lists, nil
}

func (w *watcher) tableOf(run int) (string, error) {
	results, err := coordinate.OpenResults(w.Store)
	if err != nil {
		return "", err
	}
	var table strings.Builder
	s, err := aggregate.Open(results, run)
	if err == nil {
		style := report.Style{Format: report.Table, Width: report.Width(os.Stdout)}
		_, err = report.Write(&table, s, report.Options{Style: style})
	}
	return table.String(), errors.Join(err, results.Close())
}
