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
		err := r.Validate()
		if (err == nil) != (want == "") || err != nil && !strings.Contains(err.Error(), want) {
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

		"-Jmine": "--job-name", "--job=mine": "--job-name", "--array 1-3": "--array",
		"-o x": "--output", "--wait": "--wait",
		"short": "not an option", "--partition=a b": "not an option", "-p a b": "not an option",
		"-- -H": "not an option",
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
	r := Request{
		Options:            strings.Fields("--mem-per-cpu 1G -A x --mem-bind=local"),
		CoordinatorOptions: []string{"--mem=2G"},
	}
	coordinators, workers := r.optionsFor(coordinator), r.optionsFor(worker)
	if strings.Join(coordinators, " ") != "-A x --mem-bind=local --mem=2G" || !slices.Equal(workers, r.Options) {
		t.Error(coordinators, workers)
	}
}

func TestAUsersDependencyIsAddedToOurs(t *testing.T) {
	// Each answer has the dependency of the coordinator, of its workers, and of workers that are added later.
	const both, either = "afterok:5,singleton afterok:5,after:7 afterok:5,after:7", "after:5?after:6"
	for _, c := range []struct{ options, own, want string }{
		{options: "--deadline=now --delay-boot 3", want: "singleton after:7 after:7"},
		{options: "--dependency=afterok:5", want: both},
		{options: "--dep afterok:5", want: both},
		{options: "-d after:4 -dafterok:5", want: both},
		{own: "-d afterok:5", want: "afterok:5,singleton after:7 after:7"},
		{options: "-d " + either, want: either + " after:7 " + either},
		{options: "-d " + either, own: "-d after:4", want: "after:4,singleton " + either + " " + either},
	} {
		r := Request{Options: strings.Fields(c.options), CoordinatorOptions: strings.Fields(c.own)}
		got := []string{
			r.dependency(batch{role: coordinator}),
			r.dependency(batch{role: worker, after: "7"}),
			r.dependency(batch{role: worker, after: "7", added: true}),
		}
		if strings.Join(got, " ") != c.want {
			t.Errorf("%+v: %q", c, got)
		}
	}
}

func TestWorkersAreSpreadOverArraysThatFit(t *testing.T) {
	for _, c := range []struct {
		workers, limit int
		want           []int
	}{
		{workers: 1, limit: 1001, want: []int{1}},
		{workers: 1001, limit: 1001, want: []int{1001}},
		{workers: 2500, limit: 1001, want: []int{1001, 1001, 498}},
		{workers: 2, limit: 0, want: []int{0, 0}},
	} {
		var got []int
		for _, b := range (batch{role: worker}).spread(c.workers, c.limit) {
			got = append(got, b.tasks)
		}
		if !slices.Equal(got, c.want) {
			t.Errorf("%+v: %v", c, got)
		}
	}
}
