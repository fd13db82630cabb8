//go:build unix

package osfile

import (
	"errors"
	"os"
	"path/filepath"

	"golang.org/x/sys/unix"
)

// ReplacesOpenFiles says whether Rename can replace a file that a process has open.
const ReplacesOpenFiles = true

var outOfSpace = []error{unix.ENOSPC, unix.EDQUOT, unix.EFBIG}

// Open opens a file for reading. Others may rename or remove it meanwhile.
func Open(path string) (*os.File, error) { return os.Open(path) }

// Create makes a file that must not exist yet. Others may rename or remove it while it is open.
func Create(path string) (*os.File, error) {
	return os.OpenFile(path, os.O_RDWR|os.O_CREATE|os.O_EXCL, 0o666)
}

// CreatePrivate is Create for a file that only its owner may read.
func CreatePrivate(path string) (*os.File, error) {
	return os.OpenFile(path, os.O_RDWR|os.O_CREATE|os.O_EXCL, 0o600)
}

// Rename moves a file, in place of any that has the new name.
func Rename(from, to string) error { return os.Rename(from, to) }

// TryLock locks a file until it is closed or its process ends. It does not wait, and may fail with ErrInUse.
func TryLock(file *os.File, mode LockMode) error {
	how := unix.LOCK_SH
	if mode == Exclusive {
		how = unix.LOCK_EX
	}
	err := unix.Flock(int(file.Fd()), how|unix.LOCK_NB)
	if errors.Is(err, unix.EWOULDBLOCK) {
		return ErrInUse
	}
	return err
}

// Unlock is needed where a mapping outlives its file, and would keep the lock.
func Unlock(file *os.File) error { return unix.Flock(int(file.Fd()), unix.LOCK_UN) }

// Touch stamps a file with the time.
func Touch(path string) error { return unix.Utimes(path, nil) }

// Abs makes a path absolute. Unlike filepath.Abs it ignores $PWD, which may lead through symbolic links.
func Abs(path string) (string, error) {
	if filepath.IsAbs(path) {
		return path, nil
	}
	here, err := unix.Getwd()
	return filepath.Join(here, path), err
}
