package cli

import (
	"archive/tar"
	"bytes"
	"compress/gzip"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"testing"
	"time"

	"github.com/slopewatch/slopewatch/api/v1alpha1"
	"github.com/slopewatch/slopewatch/internal/testkit"
	"github.com/slopewatch/slopewatch/sensors"
)

func TestABackupOfARunningFolderRestoresWhole(t *testing.T) {
	t.Parallel()
	hook, work := testkit.NewWebhook(t), t.TempDir()
	hook.Break(true)
	s := startSite(t, t.TempDir(), "--webhook", hook.URL)
	s.apply(sample)
	s.waitStatus("road-cut", inState(v1alpha1.Unknown))
	logger := s.publisher()
	for i := range 200 {
		logger.Send("slopes/default/road-cut/pz-1", fmt.Sprintf(`{"time": %d, "value": %g}`, time.Now().UnixMilli()-200_000+int64(i)*1000, 60+float64(i)/100))
	}
	live, stopped := filepath.Join(work, "live.tar.gz"), filepath.Join(work, "stopped.tar.gz")
	out, err := command("backup", "--data-dir", s.dir, "--out", live)
	testkit.Check(t, err)
	wantText(t, out, "read it back")

	_, err = command("restore", live, "--data-dir", s.dir)
	wantError(t, err, "nothing was restored", "in use")
	_, err = command("backup", "--data-dir", s.dir, "--out", filepath.Join(s.dir, "copy.tar.gz"))
	wantError(t, err, "outside the data folder")
	_, err = s.get("/healthz")
	testkit.Check(t, err)
	s.waitStatus("road-cut", inState(v1alpha1.Critical))
	testkit.Check(t, s.stop(os.Interrupt))
	_, err = command("backup", "--data-dir", s.dir, "--out", stopped)
	testkit.Check(t, err)
	_, err = command("restore", stopped, "--data-dir", s.dir)
	wantError(t, err, "not empty")

	for _, file := range []string{live, stopped} {
		dir, hook := filepath.Join(t.TempDir(), "new folder"), testkit.NewWebhook(t)
		_, err = command("restore", file, "--data-dir", dir)
		testkit.Check(t, err)
		restored := startSite(t, dir, "--webhook", hook.URL)
		restored.waitStored("road-cut", sensors.Piezometer, 200)
		restored.waitStatus("road-cut", inState(v1alpha1.Critical))
		hook.WaitFor(t, "road-cut", "Critical") // which was still owed
		testkit.Check(t, restored.stop(os.Interrupt))
	}
	refusesDamage(t, live)
}

func refusesDamage(t *testing.T, backup string) {
	whole, err := os.ReadFile(backup)
	testkit.Check(t, err)
	flipped := slices.Clone(whole)
	flipped[len(whole)/2] ^= 1
	for cause, contents := range map[string][][]byte{
		"damaged":         {whole[:len(whole)/2], whole[:len(whole)-3], flipped, nil, []byte("time,value\n")},
		"newer":           {archiveOf(t, "slopewatch-backup.json", `{"format": 2, "folderFormat": "1", "release": "v9"}`)},
		"was not written": {archiveOf(t, "format", "1")},
		"no part of":      {archiveOf(t, "slopewatch-backup.json", `{"format": 1, "folderFormat": "1"}`, "etcd/../../beside", "x")},
	} {
		for _, content := range contents {
			parent := t.TempDir()
			_, err := command("restore", testkit.WriteFile(t, "backup.tar.gz", string(content)), "--data-dir", filepath.Join(parent, "data"))
			wantError(t, err, "nothing was restored", cause)
			if left, _ := os.ReadDir(parent); len(left) > 0 {
				t.Errorf("%s: it left %v", cause, left)
			}
		}
	}
}

func archiveOf(t *testing.T, namesAndTexts ...string) []byte {
	var out bytes.Buffer
	zipped := gzip.NewWriter(&out)
	archive := tar.NewWriter(zipped)
	for file := range slices.Chunk(namesAndTexts, 2) {
		testkit.Check(t, archive.WriteHeader(&tar.Header{Name: file[0], Size: int64(len(file[1]))}))
		_, err := archive.Write([]byte(file[1]))
		testkit.Check(t, err)
	}
	testkit.Check(t, archive.Close())
	testkit.Check(t, zipped.Close())
	return out.Bytes()
}
