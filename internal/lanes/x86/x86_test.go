package x86

import (
	"fmt"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
)

// listing assembles instructions beside the text that a disassembler should make of them.
type listing struct {
	Assembler
	rng  *rand.Rand
	want []string
}

func (l *listing) expect(format string, operands ...any) {
	l.want = append(l.want, fmt.Sprintf(format, operands...))
}

var names = strings.Fields("rax rcx rdx rbx rsp rbp rsi rdi r8 r9 r10 r11 r12 r13 r14 r15")

func (r Register) String() string { return names[r] }

func (r Register) lowerHalf() string {
	if r < R8 {
		return "e" + names[r][1:]
	}
	return names[r] + "d"
}

func (v Vector) String() string { return fmt.Sprintf("%cmm%d", "xyz"[v.Size/32], v.Number) }

func (m Memory) String() string {
	if m.Indexed {
		return fmt.Sprintf("[%v+%v*1%+#x]", m.Base, m.Index, m.Offset)
	}
	return fmt.Sprintf("[%v%+#x]", m.Base, m.Offset)
}

func (l *listing) register() Register { return Register(l.rng.IntN(16)) }

func (l *listing) memory() Memory {
	m := Memory{Base: l.register(), Index: l.register(), Offset: int32(l.rng.Uint32()) >> l.rng.IntN(32)}
	m.Indexed = m.Index != RSP && l.rng.IntN(2) == 0
	return m
}

func (l *listing) integers() {
	dst, constant := l.register(), l.rng.Int32()
	src := []Integer{l.register(), l.memory()}[l.rng.IntN(2)]
	for name, emit := range map[string]func(Register, Integer){
		"mov": l.Mov, "add": l.Add, "cmp": l.Compare, "cmova": l.MovIfAbove,
	} {
		emit(dst, src)
		l.expect("%s %v,%v", name, dst, src)
	}
	memory, wide := l.memory(), l.rng.Uint64()
	l.Mov32(dst, memory)
	l.expect("mov %s,%v", dst.lowerHalf(), memory)
	l.Prefetch(memory)
	l.expect("prefetcht0 %v", memory)
	l.MovConstant(dst, wide)
	l.expect("movabs %v,%#x", dst, wide)
	l.AddConstant(dst, constant)
	l.expect("add %v,%#x", dst, constant)
	l.AddConstant(dst, -128)
	l.expect("add %v,0xffffffffffffff80", dst)
	l.MulConstant(dst, src, constant)
	l.expect("imul %v,%v,%#x", dst, src, constant)
	l.CompareConstant(dst, constant)
	l.expect("cmp %v,%#x", dst, constant)
	top := l.Here()
	l.Decrement(dst)
	l.expect("dec %v", dst)
	l.JumpIfNotZero(top)
	l.expect("jne %#x", int(top))
	l.ZeroUpper()
	l.expect("vzeroupper")
	l.Return()
	l.expect("ret")
}

func (l *listing) vectors(size Size, registers int) {
	vector := func() Vector { return Vector{Size: size, Number: uint8(l.rng.IntN(registers))} }
	dst, x, z, memory := vector(), vector(), vector(), l.memory()
	y := []Source{vector(), l.memory()}[l.rng.IntN(2)]
	for name, operation := range map[string]Operation{
		"vaddpd": VADDPD, "vsubpd": VSUBPD, "vmulpd": VMULPD, "vdivpd": VDIVPD, "vxorpd": VXORPD,
		"vunpcklpd": VUNPCKLPD, "vunpckhpd": VUNPCKHPD, "vfmadd231pd": VFMADD231PD, "vfnmadd231pd": VFNMADD231PD,
	} {
		l.Combine(operation, dst, x, y)
		l.expect("%s %v,%v,%v", name, dst, x, y)
	}
	l.Load(dst, y)
	l.expect("vmovupd %v,%v", dst, y)
	l.Sqrt(dst, y)
	l.expect("vsqrtpd %v,%v", dst, y)
	for _, v := range []Vector{dst, dst.Low()} {
		l.Load(v, memory)
		l.expect("vmovupd %v,%v", v, memory)
		l.Store(memory, v)
		l.expect("vmovupd %v,%v", memory, v)
	}
	block, suffix := uint8(l.rng.IntN(int(size/XMM))), map[Size]string{YMM: "f128", ZMM: "f32x4"}[size]
	l.Insert(dst, block, memory)
	l.expect("vinsert%s %v,%v,%v,%#x", suffix, dst, dst, memory, block)
	l.Extract(memory, dst, block)
	l.expect("vextract%s %v,%v,%#x", suffix, memory, dst, block)
	if size == YMM {
		l.Greater(dst, x, y)
		l.expect("vcmpgt_oqpd %v,%v,%v", dst, x, y)
		l.Blend(dst, z, y, x)
		l.expect("vblendvpd %v,%v,%v,%v", dst, x, y, z)
		return
	}
	mask := Mask(1 + l.rng.IntN(7))
	l.MaskGreater(mask, x, y)
	l.expect("vcmpgt_oqpd k%d,%v,%v", mask, x, y)
	l.MaskBlend(dst, mask, y, x)
	l.expect("vblendmpd %v{k%d},%v,%v", dst, mask, x, y)
}

func TestEveryInstructionAgainstObjdump(t *testing.T) {
	help, err := exec.Command("objdump", "--help").Output()
	if err != nil || !strings.Contains(string(help), "i386:x86-64") {
		t.Skip("needs GNU objdump for x86-64, from the package binutils")
	}
	l := listing{rng: rand.New(rand.NewPCG(1, 2))}
	for range 400 {
		l.integers()
		l.vectors(YMM, 16)
		l.vectors(ZMM, 32)
	}
	file := filepath.Join(t.TempDir(), "code")
	if err := os.WriteFile(file, l.Code, 0o600); err != nil {
		t.Fatal(err)
	}
	flags := strings.Fields("-D -b binary -m i386:x86-64 -M intel --no-show-raw-insn")
	text, err := exec.Command("objdump", append(flags, file)...).Output()
	if err != nil {
		t.Fatal(err)
	}
	lines := regexp.MustCompile(`(?m)^ *[0-9a-f]+:\t(.*)$`).FindAllStringSubmatch(string(text), -1)
	if len(lines) != len(l.want) {
		t.Errorf("%d instructions became %d", len(l.want), len(lines))
	}
	sizes := regexp.MustCompile(`\w+ PTR `)
	for i := range min(len(lines), len(l.want)) {
		got := strings.Join(strings.Fields(sizes.ReplaceAllString(lines[i][1], "")), " ")
		if got != l.want[i] {
			t.Fatalf("%q was assembled as %q", l.want[i], got)
		}
	}
}
