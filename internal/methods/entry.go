package methods

import "github.com/cointgrid/cointgrid/internal/methods/method"

func entry(name string, revision int, create func() method.Method, doc string) method.Entry {
	return method.Entry{Name: name, Revision: revision, New: create, Doc: doc}
}

// of returns the function that makes a method with the given defaults, which hold no slice or map.
func of[M any, Pointer interface {
	*M
	method.Method
}](defaults M) func() method.Method {
	return func() method.Method {
		m := defaults
		return Pointer(&m)
	}
}
