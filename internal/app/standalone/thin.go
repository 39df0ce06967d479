package standalone

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"log/slog"
	"math"
	"os"
	"path/filepath"
	"time"

	"github.com/influxdata/influxdb/models"
	"github.com/influxdata/influxdb/query"
	"github.com/influxdata/influxql"

	"github.com/slopewatch/slopewatch/internal/store/influx"
)

const (
	day = 24 * time.Hour
	// thinningFile holds the points that are kept of a stretch, from before it is deleted until they are back.
	thinningFile = "thinning.lp"
	// pointsAtOnce bounds memory, and how long writes wait.
	pointsAtOnce = 50_000
)

// Retain thins what is older than age, now and every day, until ctx ends.
func (db *InfluxDB) Retain(ctx context.Context, age time.Duration, log *slog.Logger) {
	for pause := time.Duration(0); ; pause = day {
		select {
		case <-ctx.Done():
			return
		case <-time.After(pause):
		}
		if err := db.Thin(ctx, time.Now().Add(-age)); err != nil && ctx.Err() == nil {
			log.Warn("old readings could not be thinned", "cause", err)
		}
	}
}

// Thin leaves of each whole day (UTC) before a time only what [influx.WorthKeeping] picks. It goes by what
// is stored, so history that is imported later is thinned too.
func (db *InfluxDB) Thin(ctx context.Context, before time.Time) error {
	for _, measurement := range influx.Thinned {
		slopes, err := db.ask(ctx, fmt.Sprintf(`SELECT first("schema") FROM %q WHERE time < %d GROUP BY "namespace", "slope"`, measurement, before.Truncate(day).UnixNano()))
		if err != nil {
			return err
		}
		for _, slope := range slopes {
			from := fmt.Sprintf(`FROM %q WHERE "namespace" = %s AND "slope" = %s`, measurement, influxql.QuoteString(slope.Tags["namespace"]), influxql.QuoteString(slope.Tags["slope"]))
			if err := db.thinSlope(ctx, from, timeOf(slope.Values[0]).Truncate(day), before.Truncate(day)); err != nil {
				return err
			}
		}
	}
	return nil
}

func between(from, to time.Time) string {
	return fmt.Sprintf(" AND time >= %d AND time < %d", from.UnixNano(), to.UnixNano())
}

func (db *InfluxDB) thinSlope(ctx context.Context, from string, start, end time.Time) error {
	counts, err := db.ask(ctx, `SELECT count("schema") `+from+between(start, end)+" GROUP BY time(1d) fill(none)")
	points := int64(0)
	for _, series := range counts {
		for _, row := range series.Values {
			count, _ := row[1].(int64)
			if points += count; points > pointsAtOnce && err == nil {
				next := timeOf(row).Add(day)
				err, start, points = db.thinStretch(ctx, from+between(start, next)), next, 0
			}
		}
	}
	if err != nil || points == 0 {
		return err
	}
	return db.thinStretch(ctx, from+between(start, end))
}

// thinStretch replaces a stretch by the points worth keeping, since InfluxDB deletes only ranges of time.
func (db *InfluxDB) thinStretch(ctx context.Context, from string) error {
	db.thinning.Lock()
	defer db.thinning.Unlock()
	if err := db.finishThinning(); err != nil {
		return err
	}
	found, err := db.ask(ctx, "SELECT * "+from+" GROUP BY *")
	if err != nil {
		return err
	}
	points, facts, err := pointsOf(found)
	if err != nil {
		return err
	}
	var kept bytes.Buffer
	spared := 0
	for i, keep := range influx.WorthKeeping(facts) {
		if keep {
			spared++
			kept.WriteString(points[i].String() + "\n")
		}
	}
	if spared == len(points) {
		return nil
	}
	if err := writeSynced(filepath.Join(db.dir, thinningFile), kept.Bytes()); err != nil {
		return err
	}
	_, err = db.ask(context.WithoutCancel(ctx), "DELETE "+from)
	return errors.Join(err, db.finishThinning())
}

// finishThinning puts back the points that are kept. After a crash it does so at the start.
func (db *InfluxDB) finishThinning() error {
	path := filepath.Join(db.dir, thinningFile)
	text, err := os.ReadFile(path)
	if errors.Is(err, fs.ErrNotExist) {
		return nil
	} else if err != nil {
		return err
	}
	points, err := models.ParsePoints(text)
	if err == nil {
		err = db.writer.WritePointsPrivileged(database, "", models.ConsistencyLevelAll, points)
	}
	if err != nil {
		return fmt.Errorf("%s: %w", path, err)
	}
	return os.Remove(path)
}

func pointsOf(found []*models.Row) (points []models.Point, facts []influx.Point, err error) {
	for _, series := range found {
		tags := map[string]string{}
		for key, value := range series.Tags {
			if value != "" {
				tags[key] = value
			}
		}
		for _, row := range series.Values {
			fields := models.Fields{}
			for i, value := range row[1:] {
				if value != nil {
					fields[series.Columns[i+1]] = value
				}
			}
			point, err := models.NewPoint(series.Name, models.NewTags(tags), fields, timeOf(row))
			if err != nil {
				return nil, nil, err
			}
			points, facts = append(points, point), append(facts, influx.Point{Time: timeOf(row), Tags: tags,
				Text: func(name string) string { text, _ := fields[name].(string); return text },
				Number: func(name string) float64 {
					if number, ok := fields[name].(float64); ok {
						return number
					}
					return math.NaN()
				},
			})
		}
	}
	return points, facts, nil
}

func timeOf(row []any) time.Time {
	at, _ := row[0].(time.Time)
	return at
}

// ask runs one statement in this process.
func (db *InfluxDB) ask(ctx context.Context, statement string) (found []*models.Row, err error) {
	parsed, err := influxql.ParseQuery(statement)
	if err != nil {
		return nil, err
	}
	closing := make(chan struct{})
	defer context.AfterFunc(ctx, func() { close(closing) })()
	options := query.ExecutionOptions{Database: database, Authorizer: query.OpenAuthorizer, CoarseAuthorizer: query.OpenCoarseAuthorizer, Quiet: true}
	for result := range db.queries.ExecuteQuery(parsed, options, closing) {
		found, err = append(found, result.Series...), cmp.Or(err, result.Err)
	}
	return found, cmp.Or(err, ctx.Err())
}
