package logfile

import (
	"bytes"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"
)

// Some formats are not plain tables. Each is rewritten, a row at a time, as one with a header and a row of units.

// rewriter returns the rows that stand for one of a file's.
type rewriter func(l line) ([][]string, error)

type rewritten struct {
	source
	rewrite rewriter
	ready   [][]string
	from    line
}

func (r *rewritten) next() (line, error) {
	for len(r.ready) == 0 {
		var err error
		if r.from, err = r.source.next(); err != nil {
			return line{}, err
		}
		if r.ready, err = r.rewrite(r.from); err != nil {
			return line{}, fmt.Errorf("line %d: %w", r.from.number, err)
		}
	}
	row := r.from
	row.cells, r.ready = r.ready[0], r.ready[1:]
	return row, nil
}

// format is one that is known by how its files begin.
type format struct {
	name      string
	mark      *regexp.Regexp
	separator byte
	rewriter  func() rewriter
	// everyCell says that no row leaves out its last cells.
	everyCell bool
}

var formats = []format{
	{"AGS 4", regexp.MustCompile(`^"GROUP",`), ',', rewriteAGS, true},
	{"USGS RDB", regexp.MustCompile(`(?m)\A(#.*\s+)*agency_cd\t`), '\t', rewriteRDB, false},
	{"Geokon GKN", regexp.MustCompile(`(?m)^\s*FLEVEL\s*,`), ',', rewriteGKN, true},
	{"Solinst LEV", regexp.MustCompile(`(?ims)^\[channel 1.*^\[data\]`), '\n', rewriteLEV, true},
}

// rewriteAGS keeps the monitoring readings, whose type says what a level is measured from.
func rewriteAGS() rewriter {
	group, kind, unit := "", -1, -1
	return func(l line) ([][]string, error) {
		switch row := slices.Clone(l.cells[1:]); {
		case l.cells[0] == "GROUP":
			group = cell(row, 0)
		case group != "MOND" || l.cells[0] == "TYPE" || blank(l.cells):
		case l.cells[0] == "HEADING":
			kind, unit = slices.Index(row, "MOND_TYPE"), slices.Index(row, "MOND_UNIT")
			return [][]string{row}, nil
		default:
			if datum := map[string]string{"WDEP": " depth", "WLEV": " elevation"}[cell(row, kind)]; len(cell(row, unit)) > 0 && row[unit] != "-" {
				row[unit] += datum
			}
			return [][]string{row}, nil
		}
		return nil, nil
	}
}

var rdbWidth = regexp.MustCompile(`^\d+[sdn]$`)

// rewriteRDB takes each column's unit from the comment that describes its parameter.
func rewriteRDB() rewriter {
	var comments []string
	return func(l line) ([][]string, error) {
		switch first := cell(l.cells, 0); {
		case strings.HasPrefix(first, "#"):
			comments = append(comments, strings.Join(strings.Fields(strings.Join(l.cells, " ")), " ")+" ")
		case rdbWidth.MatchString(first):
		case first == "agency_cd":
			stated := make([]string, len(l.cells))
			for i, name := range l.cells {
				prefix := "# " + name + " "
				if name != "" && name[0] <= '9' {
					prefix = strings.ReplaceAll(prefix, "_", " ")
				}
				if k := slices.IndexFunc(comments, func(c string) bool { return strings.HasPrefix(c, prefix) }); k >= 0 {
					stated[i] = unitInSentence(comments[k][len(prefix):])
				}
			}
			return [][]string{l.cells, stated}, nil
		default:
			for i, text := range l.cells { // these are American
				if offset := map[string]string{"CST": "-06:00", "AST": "-04:00"}[text]; offset != "" {
					l.cells[i] = offset
				}
			}
			return [][]string{l.cells}, nil
		}
		return nil, nil
	}
}

// HoleColumn holds the borehole that a probe's survey names.
const HoleColumn = "HOLE NO."

// rewriteGKN dates each depth of a survey by its heading, which has the month first.
func rewriteGKN() rewriter {
	heading, begun := map[string]string{}, false
	return func(l line) ([][]string, error) {
		key, value, keyed := strings.Cut(strings.Join(l.cells, ","), ":")
		switch {
		case keyed:
			heading[strings.TrimSpace(key)], begun = strings.TrimSpace(value), false
		case cell(l.cells, 0) == "FLEVEL":
			if begun = true; heading["DATE"] == "" {
				return nil, errors.New("the survey has no DATE")
			}
			return [][]string{append(l.cells, "Date (mm/dd/yy)", HoleColumn)}, nil
		case begun && len(l.cells) > 1:
			return [][]string{append(l.cells, heading["DATE"]+" "+heading["TIME"], heading[HoleColumn])}, nil
		}
		return nil, nil
	}
}

var channel = regexp.MustCompile(`(?i)^\[channel (\d)`)

// rewriteLEV reads Solinst's text files, and Diver's, which describe each channel above the data.
func rewriteLEV() rewriter {
	names, stated, section, begun := []string{"Date/time"}, []string{""}, 0, false
	return func(l line) ([][]string, error) {
		text := strings.TrimSpace(l.cells[0])
		key, value, _ := strings.Cut(text, "=")
		key, fields := strings.TrimSpace(key), strings.Fields(value)
		switch match := channel.FindStringSubmatch(text); {
		case match != nil:
			for section, begun = int(match[1][0]-'0'), false; len(names) <= section; {
				names, stated = append(names, ""), append(stated, "")
			}
		case strings.EqualFold(text, "[Data]"):
			begun = true
			return [][]string{names, stated}, nil
		case strings.HasPrefix(text, "["), strings.HasPrefix(text, "END OF DATA"):
			section, begun = 0, false
		case begun:
			if fields = strings.Fields(text); len(fields) > 1 { // the first line counts the rest
				return [][]string{append([]string{fields[0] + " " + fields[1]}, fields[2:]...)}, nil
			}
		case section == 0 || len(fields) == 0:
		case key == "Identification":
			names[section] = strings.Join(fields, " ")
		case key == "Unit":
			stated[section] = strings.Join(fields, " ")
		case strings.HasPrefix(key, "Reference") && stated[section] == "":
			stated[section] = strings.Join(fields[1:], " ")
		}
		return nil, nil
	}
}

func isWorkbook(start []byte) bool { return bytes.HasPrefix(start, []byte("PK\x03\x04")) }
