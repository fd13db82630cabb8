//go:build !purego

package jit

import (
	"errors"
	"fmt"
	"os"
	"runtime"
	"strings"
	"testing"
	"time"
	"unsafe"
)

// permissions returns those of the page at an address, or nothing if it is not mapped.
func permissions(t *testing.T, address uintptr) string {
	t.Helper()
	maps, err := os.ReadFile("/proc/self/maps")
	if err != nil {
		t.Fatal(err)
	}
	for line := range strings.Lines(string(maps)) {
		var from, to uintptr
		var mode string
		_, err := fmt.Sscanf(line, "%x-%x %s", &from, &to, &mode)
		if err != nil {
			t.Fatal(err)
		}
		if from <= address && address < to {
			return mode
		}
	}
	return ""
}

func TestPagesAreNotWritableAndAreFreed(t *testing.T) {
	routine, err := NewBuilder(AVX2).Finish()
	if err != nil {
		t.Fatal(err)
	}
	address := uintptr(unsafe.Pointer(&routine.pages[0]))
	mode := permissions(t, address)
	if mode != "r-xp" {
		t.Errorf("the code's page is %q", mode)
	}
	runtime.KeepAlive(routine)
	for deadline := time.Now().Add(time.Minute); permissions(t, address) == "r-xp"; runtime.GC() {
		if time.Now().After(deadline) {
			t.Fatal("the page is still there")
		}
	}
}

func TestCellsThatLieTooFarApartAreRefused(t *testing.T) {
	for _, count := range []int{len(addressRegisters), len(addressRegisters) + 1} {
		var ops []Op
		for i := range count {
			ops = append(ops, Op{Kind: Copy, Dst: Cell{Address: uintptr(i+1) << 32}})
		}
		b := NewBuilder(AVX2)
		b.EachPeriod(ops, nil)
		_, err := b.Finish()
		if errors.Is(err, errTooScattered) != (count > len(addressRegisters)) {
			t.Errorf("%d distant cells: %v", count, err)
		}
	}
}
