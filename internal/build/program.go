package build

import (
	"crypto/sha256"
	"encoding/hex"
	"io"
	"os"
	"sync"
)

// Program tells apart builds that have one name, as all those from edited sources
// do. It is the first 12 digits of the executable's SHA-256, or empty if that cannot be read.
var Program = sync.OnceValue(func() string {
	// On Linux this is the running program even after an upgrade has replaced its file.
	file, err := os.Open("/proc/self/exe")
	if err != nil {
		path, _ := os.Executable() // An empty path fails to open.
		file, err = os.Open(path)
	}
	if err != nil {
		return ""
	}
	defer func() { _ = file.Close() }()
	hash := sha256.New()
	if _, err := io.Copy(hash, file); err != nil {
		return ""
	}
	return hex.EncodeToString(hash.Sum(nil)[:6])
})
