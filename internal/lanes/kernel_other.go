//go:build purego || (!amd64 && !arm64)

package lanes

func vectorKernels() []kernel { return nil }
