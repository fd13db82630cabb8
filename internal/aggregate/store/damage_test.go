package store

import (
	"bytes"
	"errors"
	"fmt"
	"hash/crc32"
	"math/rand/v2"
	"os"
	"strings"
	"testing"

	bolt "go.etcd.io/bbolt"

	"github.com/cointgrid/cointgrid/internal/plan"
)

// images returns a store's bytes as a crash leaves them, and as Close does.
func images(t testing.TB, p *plan.Plan, replications int64) (crashed, packed []byte) {
	path := tempStore(t)
	s := begin(t, path, p)
	for first := int64(1); first <= replications; first += 250 {
		for _, series := range seriesOf(p) {
			must(t, s.Commit([]Record{outcomes(series, first, 250)}))
		}
	}
	crashed = contents(t, path)
	must(t, s.Close())
	return crashed, contents(t, path)
}

func contents(t testing.TB, path string) []byte {
	t.Helper()
	data, err := os.ReadFile(path)
	must(t, err)
	return data
}

func storeOf(t testing.TB, image []byte) string {
	path := tempStore(t)
	must(t, os.WriteFile(path, image, 0o644))
	return path
}

// untouched counts the outcomes in the records of a sound image whose bytes
// are still to be found in a damaged one.
func untouched(t testing.TB, sound, damaged []byte) (n int64) {
	must(t, walkPages(bytes.NewReader(sound), int64(len(sound)), func(bucket, _, value []byte) error {
		r, err := unsealBlock(value)
		if err == nil && bytes.Contains(damaged, value) {
			n += r.Block.Count
		}
		return nil
	}))
	return n
}

// checkSalvage opens a damaged image as a reader and as a writer, and finishes the study.
func checkSalvage(t *testing.T, p *plan.Plan, replications int64, sound, damaged []byte) {
	path, total := storeOf(t, damaged), replications*int64(len(p.Cells))
	reader, readErr := OpenReadOnly(path)
	if readErr == nil {
		held := checkOutcomes(t, reader, p)
		if held != total {
			t.Fatalf("%d outcomes were lost in silence", total-held)
		}
		must(t, reader.Close())
	} else if !errors.Is(readErr, ErrDamaged) {
		t.Fatal(readErr)
	}

	s := begin(t, path, p)
	held, report := checkOutcomes(t, s, p), s.Salvaged()
	want := untouched(t, sound, damaged)
	if held < want {
		t.Errorf("%d outcomes were salvaged of %d intact", held, want)
	}
	if (report != nil) != (readErr != nil) {
		t.Fatalf("the reader says %v and the writer %v", readErr, report)
	}
	if report != nil && (report.Outcomes != held || !bytes.Equal(contents(t, report.Kept), damaged)) {
		t.Errorf("with %d outcomes held, the report or the kept file is wrong: %v", held, report)
	}
	var rest []Record
	for _, series := range seriesOf(p) {
		rest = append(rest, outcomes(series, 1, replications))
	}
	must(t, s.Commit(rest))
	found := checkOutcomes(t, s, p)
	if found != total {
		t.Errorf("the resumed store holds %d outcomes of %d", found, total)
	}
}

func TestDamageIsDiagnosedAndWhatIsIntactSalvaged(t *testing.T) {
	const replications = 750
	p := testPlan(3)
	crashed, packed := images(t, p, replications)
	random := rand.New(rand.NewPCG(3, 4))
	for state, sound := range [][]byte{crashed, packed} {
		try := func(name string, damaged []byte) {
			t.Run(fmt.Sprint(state, " ", name), func(t *testing.T) { checkSalvage(t, p, replications, sound, damaged) })
		}
		zero := func(from, to int) {
			damaged := bytes.Clone(sound)
			clear(damaged[from:min(to, len(sound))])
			try(fmt.Sprint("zeroed from ", from, " to ", to), damaged)
		}
		for _, size := range []int{1, 20, 100, pageSize, 2 * pageSize, 3 * pageSize, len(sound) - 1} {
			try(fmt.Sprint("cut at ", size), sound[:size])
		}
		for at := 0; at < len(sound); at += pageSize {
			zero(at, at+pageSize)
		}
		zero(0, 2*pageSize)
		zero(0, len(sound))
		zero(2*pageSize, len(sound))
		for range effort(5, 100) {
			at := random.IntN(len(sound))
			try(fmt.Sprint("cut at ", at+1), sound[:at+1])
			zero(at, at+1<<random.IntN(16))
			// The structure of a page is at its start.
			for _, at := range []int{at, at/pageSize*pageSize + random.IntN(64)} {
				damaged := bytes.Clone(sound)
				damaged[at] ^= 1 << random.IntN(8)
				try(fmt.Sprint("flipped at ", at), damaged)
			}
		}
	}
}

func TestAStoreThatLostEveryRecordIsStillAStore(t *testing.T) {
	p := testPlan(3)
	_, sound := images(t, p, 750)
	checkSalvage(t, p, 750, sound, bytes.ReplaceAll(sound, []byte(magic), make([]byte, len(magic))))
}

func TestSummariesAreSalvaged(t *testing.T) {
	p := testPlan(1)
	p.Keep = plan.KeepSummaries
	image, _ := images(t, p, 1000)
	clear(image[:pageSize])
	s := begin(t, storeOf(t, image), p)
	blocks, err := s.Read(seriesOf(p)[0], everything)
	if err != nil || len(blocks) != 4 || s.Salvaged().Outcomes != 1000 {
		t.Errorf("%d summaries, %v, %v", len(blocks), err, s.Salvaged())
	}
}

func TestDamageToAnOpenStoreIsAnError(t *testing.T) {
	p := testPlan(2)
	image, _ := images(t, p, 1000)
	series := seriesOf(p)[0]
	for name, damaged := range map[string][]byte{
		"emptied": nil, "cut": image[:3*pageSize], "zeroed": make([]byte, len(image)),
		"zeroed but for its header": append(bytes.Clone(image[:2*pageSize]), make([]byte, len(image))...),
	} {
		for call, use := range map[string]func(*Store) error{
			"read":   func(s *Store) error { _, err := s.Read(series, everything); return err },
			"commit": func(s *Store) error { return s.Commit([]Record{outcomes(series, 1001, 10)}) },
		} {
			path := storeOf(t, image)
			s := begin(t, path, p)
			must(t, os.WriteFile(path, damaged, 0o644))
			err := errors.Join(use(s), use(s))
			if !errors.Is(err, ErrDamaged) {
				t.Errorf("%s, %s: %v", name, call, err)
			}
			must(t, s.Close())
			checkOutcomes(t, begin(t, path, p), p)
		}
	}
}

func TestOtherFilesAreLeftAlone(t *testing.T) {
	foreign := tempStore(t)
	db, err := bolt.Open(foreign, 0o600, nil)
	must(t, err)
	must(t, db.Update(func(tx *bolt.Tx) error { _, err := tx.CreateBucket([]byte("mail")); return err }))
	must(t, db.Close())
	_, store := images(t, testPlan(1), 250)

	newer := bytes.Clone(store)
	for at := range newer {
		if bytes.HasPrefix(newer[at:], []byte(magic)) {
			sealed := newer[at:][:sealedSize(newer[at:])-4]
			sealed[len(magic)] = formatVersion + 1
			le.PutUint32(newer[at+len(sealed):], crc32.Checksum(sealed, castagnoli))
		}
	}
	for _, c := range []struct {
		name  string
		image []byte
		want  string
	}{
		{"a study", []byte("title: a study\n"), "not a cointgrid store"},
		{"data", bytes.Repeat([]byte("1,2,3\n"), 5000), "not a cointgrid store"},
		{"another database", contents(t, foreign), "not a cointgrid store"},
		{"an archive", append(bytes.Repeat([]byte("tar "), 128), store...), "not a cointgrid store"},
		{"a newer store", newer, "format version 2 and this program reads version 1"},
	} {
		path := storeOf(t, c.image)
		for _, open := range []func(string) (*Store, error){Open, OpenReadOnly} {
			_, err := open(path)
			if err == nil || !strings.Contains(err.Error(), c.want) {
				t.Errorf("%s: %v", c.name, err)
			}
		}
		_, err := os.Stat(ownerFolder(path))
		if err == nil || !bytes.Equal(contents(t, path), c.image) {
			t.Errorf("%s was changed, or has an owner", c.name)
		}
	}
}

func FuzzOpenPatchedStore(f *testing.F) {
	p := testPlan(2)
	sound, _ := images(f, p, 500)
	f.Add(uint8(4), uint16(10), []byte{0xff, 0xff})
	f.Add(uint8(5), uint16(12), []byte{1})
	f.Fuzz(func(t *testing.T, page uint8, offset uint16, patch []byte) {
		damaged := bytes.Clone(sound)
		copy(damaged[(int(page)*pageSize+int(offset)%pageSize)%len(sound):], patch)
		checkSalvage(t, p, 500, sound, damaged)
	})
}
