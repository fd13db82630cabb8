//go:build !purego

package lanes

func vectorKernels() []kernel { return nil }
