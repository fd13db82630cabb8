package store

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"hash/crc32"

	"github.com/cointgrid/cointgrid/internal/plan"
)

// Every value in the file is a frame that can be found and understood without
// the B-tree round it:
//
//	magic (3) version (1) kind (1) length of body (4) body checksum (4)
//
// Later formats must keep this frame, so that each can name the other's version.
const (
	magic         = "\xc7GR"
	formatVersion = 1

	frameHeader   = len(magic) + 1 + 1 + 4
	checksumSize  = 4
	frameOverhead = frameHeader + checksumSize
)

// kind says what the body of a frame holds.
type kind byte

const (
	kindFormat     kind = 'f'
	kindDefinition kind = 'd'
	kindLastRun    kind = 'l'
	kindColumns    kind = 'c'
	kindSummary    kind = 's'
)

var (
	runsBucket   = []byte("runs")
	blocksBucket = []byte("blocks")
	castagnoli   = crc32.MakeTable(crc32.Castagnoli)
	le           = binary.LittleEndian
)

// frame is a record whose checksum has been verified.
type frame struct {
	kind kind
	body []byte
}

func (f frame) holdsBlock() bool { return f.kind == kindColumns || f.kind == kindSummary }

func (f frame) seal() []byte { return closeFrame(append(openFrame(f.kind, len(f.body)), f.body...)) }

// openFrame returns a header, with room for a body of that size to be appended.
func openFrame(k kind, size int) []byte {
	out := append(make([]byte, 0, frameOverhead+size), magic...)
	return append(out, formatVersion, byte(k), 0, 0, 0, 0)
}

// closeFrame fills in the length of the body, and appends the checksum.
func closeFrame(out []byte) []byte {
	le.PutUint32(out[frameHeader-4:], uint32(len(out)-frameHeader))
	return le.AppendUint32(out, crc32.Checksum(out, castagnoli))
}

// sealedSize reads the length of a whole frame from its header.
func sealedSize(header []byte) int64 {
	return int64(le.Uint32(header[frameHeader-4:])) + int64(frameOverhead)
}

func unseal(data []byte) (frame, error) {
	if len(data) < frameOverhead || !bytes.HasPrefix(data, []byte(magic)) || sealedSize(data) != int64(len(data)) {
		return frame{}, damagef("a record has lost its header")
	}
	end := len(data) - checksumSize
	if crc32.Checksum(data[:end], castagnoli) != le.Uint32(data[end:]) {
		return frame{}, damagef("a record fails its checksum")
	}
	version := data[len(magic)]
	if version != formatVersion {
		return frame{}, fmt.Errorf(
			"%w: the file has format version %d and this program reads version %d; use the release that wrote it",
			ErrVersion, version, formatVersion)
	}
	return frame{kind(data[len(magic)+1]), data[frameHeader:end]}, nil
}

const blockKeySize = len(plan.Series{}) + 8

// blockKey sorts blocks by series and then by their first replication.
func blockKey(series plan.Series, first int64) []byte {
	return binary.BigEndian.AppendUint64(series[:], uint64(first))
}

func runKey(k kind, number int) []byte {
	return binary.BigEndian.AppendUint32([]byte{byte(k)}, uint32(number))
}

// fields reads a body from the front. After an overrun it yields zeros and
// sets bad, so that a decoder needs to check only once.
type fields struct {
	rest []byte
	bad  bool
}

func (f *fields) take(n int) []byte {
	if n > len(f.rest) {
		f.rest, f.bad = nil, true
		return nil
	}
	taken := f.rest[:n]
	f.rest = f.rest[n:]
	return taken
}

// number reads a varint of at most limit.
func (f *fields) number(limit int64) int64 {
	value, n := binary.Uvarint(f.rest)
	if n <= 0 || limit < 0 || value > uint64(limit) {
		f.rest, f.bad = nil, true
		return 0
	}
	f.rest = f.rest[n:]
	return int64(value)
}

// count reads the number of items that follow, each of at least a byte.
func (f *fields) count() int { return int(f.number(int64(len(f.rest)))) }

func appendNumber[N int | int64](out []byte, n N) []byte { return binary.AppendUvarint(out, uint64(n)) }
