// Package secret reads passwords, tokens and URLs that must stay out of flags and logs.
package secret

import (
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"strings"
)

// File returns a function that reads the file anew at each call, so that a secret can be rotated
// with no restart. It is nil for an empty path.
func File(path string) (func() string, error) {
	if path == "" {
		return nil, nil
	}
	read := func() (string, error) {
		data, err := os.ReadFile(path)
		return strings.TrimSpace(strings.TrimPrefix(string(data), "\uFEFF")), err
	}
	first, err := read()
	if err == nil && first == "" {
		err = fmt.Errorf("%s is empty", path)
	}
	return func() string {
		if now, err := read(); err == nil && now != "" {
			return now
		}
		return first
	}, err
}

// Value is a secret in a configuration file: its text, {file: PATH} or {env: NAME}. It holds a
// function, so printing it shows nothing.
type Value struct{ get func() string }

// Literal returns a Value of the given text.
func Literal(text string) Value { return Value{func() string { return text }} }

// Get returns the secret, or "" if there is none.
func (v Value) Get() string {
	if v.get == nil {
		return ""
	}
	return v.get()
}

// UnmarshalJSON implements [json.Unmarshaler].
func (v *Value) UnmarshalJSON(data []byte) (err error) {
	var text string
	var from struct{ File, Env string }
	switch {
	case json.Unmarshal(data, &text) == nil:
		*v = Literal(text)
	case json.Unmarshal(data, &from) != nil || (from.File == "") == (from.Env == ""):
		err = errors.New("a secret must be text in quotes, {file: PATH} or {env: NAME}")
	case from.File != "":
		v.get, err = File(from.File)
	case os.Getenv(from.Env) == "":
		err = fmt.Errorf("the environment has no %s", from.Env)
	default:
		*v = Literal(os.Getenv(from.Env))
	}
	return err
}
