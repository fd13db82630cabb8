package osfile

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"time"
	"unsafe"

	"golang.org/x/sys/windows"
)

// ReplacesOpenFiles says whether Rename can replace a file that a process has open.
const ReplacesOpenFiles = false

var outOfSpace = []error{windows.ERROR_DISK_FULL, windows.ERROR_HANDLE_DISK_FULL, windows.ERROR_DISK_QUOTA_EXCEEDED}

// Open opens a file for reading. Others may rename or remove it meanwhile.
func Open(path string) (*os.File, error) {
	return open(path, windows.GENERIC_READ, windows.OPEN_EXISTING, nil)
}

// Create makes a file that must not exist yet. Others may rename or remove it while it is open.
func Create(path string) (*os.File, error) {
	return open(path, windows.GENERIC_READ|windows.GENERIC_WRITE, windows.CREATE_NEW, nil)
}

// CreatePrivate is Create for a file that only its owner may read.
func CreatePrivate(path string) (*os.File, error) {
	user, err := windows.GetCurrentProcessToken().GetTokenUser()
	if err != nil {
		return nil, err
	}
	// The user owns the file and has all rights to it. P keeps it from inheriting those of its folder.
	descriptor, err := windows.SecurityDescriptorFromString(fmt.Sprintf("O:%[1]sD:P(A;;FA;;;%[1]s)", user.User.Sid))
	if err != nil {
		return nil, err
	}
	security := &windows.SecurityAttributes{SecurityDescriptor: descriptor}
	security.Length = uint32(unsafe.Sizeof(*security))
	return open(path, windows.GENERIC_READ|windows.GENERIC_WRITE, windows.CREATE_NEW, security)
}

func open(path string, access, disposition uint32, security *windows.SecurityAttributes) (*os.File, error) {
	const shareAll = windows.FILE_SHARE_READ | windows.FILE_SHARE_WRITE | windows.FILE_SHARE_DELETE
	name, err := windows.UTF16PtrFromString(extended(path))
	var handle windows.Handle
	if err == nil {
		err = persist(func() (err error) {
			handle, err = windows.CreateFile(name, access, shareAll, security, disposition,
				windows.FILE_ATTRIBUTE_NORMAL, 0)
			return err
		})
	}
	if err != nil {
		return nil, &fs.PathError{Op: "open", Path: path, Err: err}
	}
	return os.NewFile(uintptr(handle), path), nil
}

// extended gives a long path the prefix that lifts the limit of 260 characters, as package os does for its own calls.
func extended(path string) string {
	absolute, err := filepath.Abs(path)
	switch {
	case err != nil, len(absolute) < windows.MAX_PATH, strings.HasPrefix(absolute, `\\?\`):
		return path
	case strings.HasPrefix(absolute, `\\`):
		return `\\?\UNC` + absolute[1:]
	default:
		return `\\?\` + absolute
	}
}

// Rename moves a file, in place of any that has the new name.
func Rename(from, to string) error {
	err := persist(func() error { return os.Rename(from, to) })
	if mayPass(err) {
		return fmt.Errorf("%w (%w)", ErrInUse, errors.Unwrap(err))
	}
	return err
}

// persist repeats a call for two seconds while its error may pass.
func persist(call func() error) error {
	for deadline := time.Now().Add(2 * time.Second); ; time.Sleep(10 * time.Millisecond) {
		err := call()
		if !mayPass(err) || time.Now().After(deadline) {
			return err
		}
	}
}

// mayPass matches the errors for a file that a reader or a virus scanner has open, or that is just being replaced.
func mayPass(err error) bool {
	return errors.Is(err, windows.ERROR_ACCESS_DENIED) || errors.Is(err, windows.ERROR_SHARING_VIOLATION)
}

// lockedByte lies beyond any file's end, since Windows keeps others from reading what is locked.
// It is not the byte that bbolt locks, since even one handle cannot lock a byte twice.
func lockedByte() *windows.Overlapped { return &windows.Overlapped{OffsetHigh: 1 << 30} }

// TryLock locks a file until it is closed or its process ends. It does not wait, and may fail with ErrInUse.
func TryLock(file *os.File, mode LockMode) error {
	flags := uint32(windows.LOCKFILE_FAIL_IMMEDIATELY)
	if mode == Exclusive {
		flags |= windows.LOCKFILE_EXCLUSIVE_LOCK
	}
	err := windows.LockFileEx(windows.Handle(file.Fd()), flags, 0, 1, 0, lockedByte())
	if errors.Is(err, windows.ERROR_LOCK_VIOLATION) {
		return ErrInUse
	}
	return err
}

// Unlock is needed where a mapping outlives its file, and would keep the lock.
func Unlock(file *os.File) error {
	return windows.UnlockFileEx(windows.Handle(file.Fd()), 0, 1, 0, lockedByte())
}

// Touch stamps a file with the time.
func Touch(path string) error { return os.Chtimes(path, time.Time{}, time.Now()) }

// Abs makes a path absolute.
func Abs(path string) (string, error) { return filepath.Abs(path) }
