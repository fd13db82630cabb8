package wire

import "google.golang.org/grpc/mem"

// smallBuffer is the size below which a buffer is made to measure. The default
// pool would keep each small result that waits in 4 KiB.
const smallBuffer = 4 << 10

// largeBuffers uses gRPC's pool for the frames of large results, so that they are not made and cleared anew.
type largeBuffers struct{}

func (largeBuffers) Get(length int) *[]byte {
	if length < smallBuffer {
		return mem.NopBufferPool{}.Get(length)
	}
	return mem.DefaultBufferPool().Get(length)
}

func (largeBuffers) Put(buffer *[]byte) {
	if cap(*buffer) >= smallBuffer {
		mem.DefaultBufferPool().Put(buffer)
	}
}
