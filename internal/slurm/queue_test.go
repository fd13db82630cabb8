package slurm

import (
	"slices"
	"strings"
	"testing"
)

func TestTheQueueIsReadAndDescribed(t *testing.T) {
	s, other := Study{Store: "/a/table 4.2.db"}, Study{Store: "/b/table 4.2.db"}
	names := strings.NewReplacer("@c", s.jobName(coordinator), "@w", s.jobName(worker), "@o", other.jobName(worker))
	q := s.parseQueue(names.Replace(`CLUSTER: other
7|@c|RUNNING|1:00:00|None
8_0|@w|RUNNING|4:59|None
8_1|@w|RUNNING|14:59|None
8_2|@w|COMPLETING|1:00:00|None
8_3|@w|PENDING|1:00|Priority
9_0|@w|PENDING|9-00:00:00|PartitionTimeLimit
5_0|@o|RUNNING|1:00:00|None
`))
	want := "1 coordinator running, 1 worker completing, " +
		"1 worker pending (PartitionTimeLimit: will not start as things are), " +
		"1 worker pending (Priority), 2 workers running"
	if q.String() != want || strings.Join(q.ids(), " ") != "7 8 9" {
		t.Error(q, q.ids())
	}
	lasting := q.of(worker).where(job.hasFuture)
	if !slices.Equal(lasting, queue{q[2], q[4]}) {
		t.Errorf("the workers with a future are %#v", lasting)
	}
}

// The reasons are spelt as in Slurm 22.05.
func TestReasonsForWaiting(t *testing.T) {
	for _, c := range []struct {
		reasons       string
		stuck, capped bool
	}{
		{stuck: true, reasons: `JobHeldUser JobHeldAdmin JobHoldMaxRequeue PartitionDown PartitionInactive
			PartitionConfig InvalidQOS AccountNotAllowed DependencyNeverSatisfied MaxMemPerLimit QOSMinCpuNotSatisfied
			QOSMaxWallDurationPerJobLimit AssocMaxCpuMinutesPerJobLimit AssocGrpCPUMinutesLimit QOSGrpBillingMinutes
			AssocGrpWallLimit QOSUsageThreshold`},
		{capped: true, reasons: `AssocMaxJobsLimit AssocGrpJobsLimit QOSGrpJobsLimit QOSMaxJobsPerUserLimit
			MaxJobsPerAccount QOSMaxCpuPerUserLimit QOSMaxNodePerUserLimit Licenses`},
		{reasons: `None Priority Resources Dependency BeginTime Reservation ReqNodeNotAvail JobArrayTaskLimit
			AssocGrpCPURunMinutesLimit QOSGrpBillingRunMinutes AssocGrpCpuLimit`},
	} {
		for reason := range strings.FieldsSeq(c.reasons) {
			j := job{role: worker, state: pending, reason: reason}
			if j.stuck() != c.stuck || (queue{j}).needsRoom() != c.capped {
				t.Errorf("%s: stuck is %v, and capped is %v", reason, j.stuck(), j.capped())
			}
			if (queue{j, {role: worker, state: running}}).needsRoom() {
				t.Errorf("%s: room is wanted though a worker runs", reason)
			}
		}
	}
}
