package spool

import (
	"encoding/json"
	"errors"
	"log/slog"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/slopewatch/slopewatch/internal/testkit"
)

func TestARepairBetweenReadingAndRemovingLosesNoEntry(t *testing.T) {
	path := filepath.Join(t.TempDir(), "spool.db")
	s, err := OpenChecked(path, 100, json.Valid, slog.New(slog.DiscardHandler))
	testkit.Check(t, err)
	defer s.Close()
	testkit.Check(t, s.Append([]byte("[1]")))
	count, err := s.Oldest(100, func([]byte) {})
	testkit.Check(t, errors.Join(err, os.Truncate(path, 0), s.Append([]byte("[22]")), s.Touch(), s.Remove(count)))

	var left []string
	_, err = s.Oldest(100, func(entry []byte) { left = append(left, string(entry)) })
	if !slices.Equal(left, []string{"[22]"}) || s.Size() != 4 || err != nil {
		t.Errorf("it holds %v in %d bytes: %v", left, s.Size(), err)
	}
}
