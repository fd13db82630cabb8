//go:build unix && !purego

#include "textflag.h"

// func enter(code *byte, firstPeriod, periodCount int)
// The code reads the other arguments from the stack, and returns to our caller.
TEXT ·enter(SB), NOSPLIT|NOFRAME, $0-24
	MOVQ code+0(FP), AX
	JMP  AX
