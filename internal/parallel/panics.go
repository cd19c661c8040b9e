package parallel

import (
	"runtime"
	"runtime/debug"
	"sync"
)

// A Relay carries a panic from a goroutine that the library has started to the
// caller's, where it can be recovered. It does the same for [runtime.Goexit],
// which a test's t.Fatal calls. The zero value is ready to use.
type Relay struct {
	mu     sync.Mutex
	caught bool
	value  any // nil for Goexit
}

// A tracedError is a fault of the program with the stack on which it happened,
// which the second panic would otherwise hide.
type tracedError struct {
	runtimeError
	stack []byte
}

type runtimeError = runtime.Error

func (e tracedError) Error() string { return e.runtimeError.Error() + "\n\n" + string(e.stack) }
func (e tracedError) Unwrap() error { return e.runtimeError }

// Guard calls body. If that does not return, it notes why and calls stop.
func (r *Relay) Guard(body, stop func()) {
	returned := false
	defer func() {
		if returned {
			return
		}
		value := recover()
		if err, ok := value.(runtime.Error); ok {
			value = tracedError{err, debug.Stack()}
		}
		r.mu.Lock()
		if !r.caught {
			r.caught, r.value = true, value
		}
		r.mu.Unlock()
		stop()
	}()
	body()
	returned = true
}

// Raise repeats on this goroutine the first panic that Guard has caught, if any.
func (r *Relay) Raise() {
	r.mu.Lock()
	caught, value := r.caught, r.value
	r.caught = false
	r.mu.Unlock()
	switch {
	case !caught:
	case value == nil:
		runtime.Goexit()
	default:
		panic(value)
	}
}
