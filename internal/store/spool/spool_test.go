package spool

import (
	"errors"
	"path/filepath"
	"strings"
	"testing"

	"github.com/slopewatch/slopewatch/internal/testkit"
)

func TestASpoolIsBoundedAndKeepsItsOrderAcrossRestarts(t *testing.T) {
	path := filepath.Join(t.TempDir(), "spool.db")
	s, err := Open(path, 10)
	testkit.Check(t, err)
	for _, entry := range []string{"one", "two", "six"} {
		testkit.Check(t, s.Append([]byte(entry)))
	}
	if err := s.Append([]byte("ten")); !errors.Is(err, ErrFull) {
		t.Errorf("past the limit: %v", err)
	}
	testkit.Check(t, errors.Join(s.Remove(1), s.Append([]byte("ten")), s.Close()))

	s, err = Open(path, 10)
	testkit.Check(t, err)
	defer s.Close()
	var got []string
	_, err = s.Oldest(100, func(entry []byte) { got = append(got, string(entry)) })
	if strings.Join(got, " ") != "two six ten" || s.Size() != 9 || err != nil {
		t.Errorf("it holds %v in %d bytes: %v", got, s.Size(), err)
	}
}
