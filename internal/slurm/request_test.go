package slurm

import (
	"slices"
	"strings"
	"testing"
)

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func request() Request {
	return Request{Definition: []byte("study"), Coordinator: []string{"coordinator"}, Worker: []string{"worker"},
		Workers: 5, CPUs: 4, CoordinatorCPUs: 1, Time: "1:00:00"}
}

func TestValidate(t *testing.T) {
	check := func(r Request, want string) {
		t.Helper()
		if err := r.Validate(); (err == nil) != (want == "") || err != nil && !strings.Contains(err.Error(), want) {
			t.Errorf("%+v: got %v, want %q", r, err, want)
		}
	}
	for want, times := range map[string][]string{
		"":       {"90", "90:30", "8:00:00", "2-12", "2-12:30", "2-12:30:00", "0", "unlimited"},
		"--time": {"", "8h", "1.5", "-5", "1:2:3:4", "1-", "5\n", "5\n#SBATCH -H"},
	} {
		for _, time := range times {
			r := request()
			r.Time = time
			check(r, want)
		}
	}
	for options, want := range map[string]string{
		"-p short --account x --exclusive --mem=1G --wait-all-nodes=0 --overcommit --qos=a --export=ALL": "",
		"-Jmine": "--job-name", "--job=mine": "--job-name", "--array 1-3": "--array", "-o x": "--output", "--wait": "--wait",
		"short": "not an option", "--partition=a b": "not an option", "-p a b": "not an option", "-- -H": "not an option",
	} {
		r, own := request(), request()
		r.Options, own.CoordinatorOptions = strings.Fields(options), strings.Fields(options)
		check(r, want)
		check(own, want)
	}
	check(Request{Workers: 0, CPUs: 1, Time: "1"}, "--workers")
	check(Request{Workers: 1, CPUs: -1, Time: "1"}, "--cpus")
}

func TestTheCoordinatorsMemoryReplacesTheWorkers(t *testing.T) {
	r := Request{Options: strings.Fields("--mem-per-cpu 1G -A x --mem-bind=local"), CoordinatorOptions: []string{"--mem=2G"}}
	if got := r.optionsFor(coordinator); !slices.Equal(got, strings.Fields("-A x --mem-bind=local --mem=2G")) {
		t.Error(got)
	}
	if got := r.optionsFor(worker); !slices.Equal(got, r.Options) {
		t.Error(got)
	}
}

func TestWorkersAreSpreadOverArraysThatFit(t *testing.T) {
	for _, c := range []struct {
		workers, limit int
		want           []int
	}{{1, 1001, []int{1}}, {1001, 1001, []int{1001}}, {2500, 1001, []int{1001, 1001, 498}}, {2, 0, []int{0, 0}}} {
		var got []int
		for _, b := range workerBatches(c.workers, c.limit, "") {
			got = append(got, b.tasks)
		}
		if !slices.Equal(got, c.want) {
			t.Errorf("%+v: %v", c, got)
		}
	}
}

func TestTheQueueIsReadAndDescribed(t *testing.T) {
	s := Study{"/a/table 4.2.db"}
	q := s.parseQueue(strings.NewReplacer("@c", s.jobName(coordinator), "@w", s.jobName(worker), "@o", Study{"/b/table 4.2.db"}.jobName(worker)).Replace(
		`CLUSTER: other
7|@c|RUNNING|1:00:00|None
8|@w|RUNNING|4:59|None
8|@w|RUNNING|14:59|None
8|@w|COMPLETING|1:00:00|None
8|@w|PENDING|1:00|Priority
9|@w|PENDING|9-00:00:00|PartitionTimeLimit
5|@o|RUNNING|1:00:00|None
`))
	want := "1 coordinator running, 1 worker completing, 1 worker pending (PartitionTimeLimit: will not start as things are), " +
		"1 worker pending (Priority), 2 workers running"
	if q.String() != want {
		t.Error(q)
	}
	if got := q.of(worker).where(job.hasFuture); !slices.Equal(got, queue{q[2], q[4]}) {
		t.Errorf("the workers with a future are %#v", got)
	}
}
