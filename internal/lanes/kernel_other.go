//go:build purego || !amd64

package lanes

func vectorKernels() []kernel { return nil }
