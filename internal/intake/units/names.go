package units

import (
	"regexp"
	"slices"
	"strings"

	"golang.org/x/text/width"
)

var (
	bracketed = regexp.MustCompile(`[(\[{]([^()\[\]{}]*)[)\]}]`)
	// remark is something in brackets that nobody would take for a unit.
	remark = regexp.MustCompile(`(?i)^\s*(-?|[\d., ]+|[a-z]|.*[:#=].*|[a-z]{0,4}[-_ ]?\d+[a-z]?|avg|average|mean|median|min|max|smp|tot|total|raw|corr(ected)?|comp(ensated)?|calc(ulated)?|` +
		`manual|auto|new|old|upper|lower|deep|shallow|top|bottom|north|south|east|west|left|right|abs|gauge)\s*$`)
	// A name's words are parted by separators, and by the last hump of camel case.
	separator = regexp.MustCompile(`[\s_,;:.()\[\]{}-]+`)
	hump      = regexp.MustCompile(`^(\w{2,}?[a-z0-9])(?:In)?([kh]Pa|mbar|c?mH2O|mmHg|[A-Z]+[a-z0-9]*|[KMH]Pa)$`)
	saysDepth = regexp.MustCompile(`(?i)depth[ _-]?to[ _-]?(ground)?water|(^|[^a-z])(dtw|bgl|btoc|swl|dips?|abstich)([^a-z]|$)|below[ _](ground|land|top|collar|casing|surface)`)
	saysLevel = regexp.MustCompile(`(?i)(^|[^a-z])(elev|rl([^a-z]|$)|reduced[ _]level)`)
	// A multiplier makes another unit, and a number before a unit may be one, or be the depth of a tip.
	multiplier = regexp.MustCompile(`(?i)(^|[\s(\[_])[x×*] ?(10+|0[.,]0*1)\b|10\^|\b1e-?\d\b`)
	counted    = regexp.MustCompile(`^[\d.,]+ ?[^\d.,–-]|/ ?10`)
)

// everyday are units that are also words, initials or the letters that tell sensors apart.
var everyday = []string{"m", "in", "mi", "dm", "um", "c", "f", "k", "v", "pa", "ma", "mb", "dg", "atm", "sin", "sine", "rad", "gon", "bar", "cel", "fah", "kel", "foot", "meter", "counts", "yard", "mile", "mce", "mca", "inca", "ince"}

// InName returns the unit that a column's header or a message's key states, as it is written if it is not
// known, or "". It may be in brackets or a word of the name. Letters such as C count only for a temperature.
func InName(name string, temperature bool) string {
	name, found := width.Fold.String(name), ""
	if times := multiplier.FindString(name); times != "" {
		return strings.Trim(times, " ([_")
	}
	for _, match := range slices.Backward(bracketed.FindAllStringSubmatch(name, -1)) {
		if u, ok := Parse(match[1]); ok && (temperature || u.Dimension != Temperature || len(match[1]) > 1) {
			return withDatum(u, name)
		} else if !remark.MatchString(match[1]) && found == "" {
			found = strings.TrimSpace(match[1])
		}
	}
	if found != "" && !counted.MatchString(found) {
		if u, ok := inWords(found, temperature); ok { // as in "(head in m)"
			return withDatum(u, name)
		}
	}
	if u, ok := inWords(bracketed.ReplaceAllString(name, " "), temperature); ok {
		return withDatum(u, name)
	}
	if _, after, slashed := strings.Cut(name, "/"); slashed && found == "" {
		if u, ok := Parse(after); ok && u.Dimension != Temperature {
			return withDatum(u, name)
		}
	}
	return found
}

// DatumIn returns the datum that a name speaks of, if any.
func DatumIn(name string) Datum {
	switch {
	case saysDepth.MatchString(name):
		return Depth
	case saysLevel.MatchString(name):
		return Elevation
	}
	return ""
}

func withDatum(u Unit, name string) string {
	if u.Dimension == Length && u.Datum == "" {
		u.Datum = DatumIn(name)
	}
	return u.String()
}

// inWords takes the last unit among a name's words, and of those that begin there the longest.
func inWords(name string, temperature bool) (best Unit, found bool) {
	var words []string
	for _, word := range separator.Split(name, -1) {
		if _, whole := Parse(word); !whole {
			if match := hump.FindStringSubmatch(word); match != nil && len(match[2]) > 1 {
				words, word = append(words, match[1]), match[2]
			}
		}
		if word != "" {
			words = append(words, word)
		}
	}
	for from := len(words) - 1; from >= 0; from-- {
		for to := min(len(words), from+5); to > from; to-- {
			text := strings.Join(words[from:to], " ")
			u, ok := Parse(text)
			if ok && slices.Contains(everyday, fold(text)) {
				last := to == len(words) && from > 0
				ok = last && (u.Dimension == Temperature && temperature || slices.Contains([]string{"m", "in", "bar", "Bar", "BAR", "Pa", "mA", "rad", "atm", "mca", "mCE"}, text))
			}
			if ok && (temperature || u.Dimension != Temperature || len(text) > 2) {
				return u, true
			}
		}
	}
	return best, false
}
