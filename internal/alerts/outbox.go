package alerts

import (
	"encoding/binary"
	"encoding/json"
	"fmt"
	"log/slog"

	bolt "go.etcd.io/bbolt"

	"github.com/slopewatch/slopewatch/api/v1alpha1"
	"github.com/slopewatch/slopewatch/internal/boltfile"
)

var (
	// owedBucket maps a sequence number to a debt.
	owedBucket = []byte("owed")
	// verdictBucket maps a Slope's UID to the status that raised its last alerts. Both are written
	// in one transaction, so a restart neither repeats a transition nor forgets one.
	verdictBucket = []byte("verdicts")
)

// debt is one alert that one receiver has not yet taken.
type debt struct {
	Receiver string `json:"receiver"`
	Alert    Alert  `json:"alert"`
	key      []byte
}

// outbox is the dispatcher's memory on disk.
type outbox struct{ db *boltfile.File }

func openOutbox(path string) (*outbox, error) {
	db, err := boltfile.Open(path, boltfile.Format{Version: formatVersion, Buckets: []boltfile.Bucket{{Name: "owed", Sound: json.Valid, Queue: true}, {Name: "verdicts", Sound: json.Valid}}}, slog.Default())
	if err != nil {
		return nil, fmt.Errorf("outbox: %w", err)
	}
	return &outbox{db}, nil
}

func (o *outbox) debts() (debts []*debt, err error) {
	err = o.db.View(func(tx *bolt.Tx) error {
		return tx.Bucket(owedBucket).ForEach(func(key, value []byte) error {
			d := &debt{key: append([]byte(nil), key...)}
			debts = append(debts, d)
			return json.Unmarshal(value, d)
		})
	})
	return debts, err
}

// record saves debts, and with them the verdict of the Slope with that UID, if there is one.
func (o *outbox) record(debts []*debt, uid string, verdict *v1alpha1.SlopeStatus) error {
	return o.db.Update(func(tx *bolt.Tx) error {
		owed := tx.Bucket(owedBucket)
		for _, d := range debts {
			sequence, err := owed.NextSequence()
			if err != nil {
				return err
			}
			d.key = binary.BigEndian.AppendUint64(nil, sequence)
			if err := putJSON(owed, d.key, d); err != nil {
				return err
			}
		}
		if verdict == nil {
			return nil
		}
		return putJSON(tx.Bucket(verdictBucket), []byte(uid), verdict)
	})
}

func putJSON[T any](bucket *bolt.Bucket, key []byte, value *T) error {
	data, err := json.Marshal(value)
	if err != nil {
		return err
	}
	return bucket.Put(key, data)
}

func (o *outbox) remove(bucket, key []byte) error {
	return o.db.Update(func(tx *bolt.Tx) error { return tx.Bucket(bucket).Delete(key) })
}

func (o *outbox) verdict(uid string) (status v1alpha1.SlopeStatus, err error) {
	err = o.db.View(func(tx *bolt.Tx) error {
		if data := tx.Bucket(verdictBucket).Get([]byte(uid)); data != nil {
			return json.Unmarshal(data, &status)
		}
		return nil
	})
	return status, err
}
