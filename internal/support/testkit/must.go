package testkit

// OK panics on an error in a test's set-up.
func OK(err error) {
	if err != nil {
		panic(err)
	}
}

// Must is OK for a call that also gives a value.
func Must[T any](value T, err error) T {
	OK(err)
	return value
}
