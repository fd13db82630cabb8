package endtoend

import (
	"encoding/json"
	"os"
	"strings"
	"testing"
)

func TestWatchFollowsARunToItsEnd(t *testing.T) {
	l := newLab(t, gridStudy)
	run := l.serve()
	Eventually(t, "the coordinator runs", func() bool { return l.status().Activity != nil })
	watch := l.coordinator("status", "study.db", "--watch")
	stream := l.coordinator("status", "study.db", "--watch", "--format=json")
	interrupted := l.coordinator("status", "study.db", "--watch")
	for _, p := range []*Process{watch, stream, interrupted} {
		Eventually(t, "the first view", func() bool { return strings.Contains(p.Stdout(), "running") })
	}
	contains(t, watch.Stdout(), "no workers", "UNFINISHED", "Rejection frequency")
	interrupted.Signal(os.Interrupt)
	interrupted.Expect(0)

	l.worker()
	table := run.Expect(0).Stdout()
	if !strings.HasSuffix(watch.Expect(0).Stdout(), table) {
		t.Errorf("the watch does not end with the run's table:\n%s", watch.Stdout())
	}
	var last struct{ State string }
	for line := range strings.Lines(stream.Expect(0).Stdout()) {
		if err := json.Unmarshal([]byte(line), &last); err != nil {
			t.Fatal(err)
		}
	}
	if last.State != "finished" {
		t.Errorf("the last state is %q", last.State)
	}
}

func TestHelpAndListLeadWithWhatANewUserNeeds(t *testing.T) {
	l := newLab(t, "")
	contains(t, l.coordinator("--help").Expect(0).Stdout(), "exit.\n\nRun a study:\n  run ")
	groups := strings.Split(l.coordinator("list").Expect(0).Stdout(), "\n\n")
	if len(groups) != 3 {
		t.Fatalf("the list has the groups %q", groups)
	}
	contains(t, groups[0], "Examples", "examples/template")
	contains(t, groups[1], "Published", "omtzigt2003/table-4.2")
	contains(t, groups[2], "Further", "extensions/double-bootstrap")
}
