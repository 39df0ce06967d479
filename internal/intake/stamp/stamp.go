// Package stamp reads dates and times as loggers and people write them.
package stamp

import (
	"strings"
	"unicode"
	"unicode/utf8"
)

// Stamp is a date and a time of day whose order of day and month, and whose zone, may be open.
type Stamp struct {
	// parts are the date's three numbers as written, and digits how long each was.
	parts, digits [3]int
	// monthAt is the place of a month written as a word, or -1.
	monthAt int
	count   int
	dotted  bool

	clock [3]int
	nanos int
	// HasClock says that there is a time of day, and HasZone an offset.
	HasClock, HasZone bool
	offset            int
	// zoneName is an abbreviation that stands for several zones, or for none that is known.
	zoneName string
}

// months holds the starts of the names in English, German, French, Spanish and Italian.
var months = [12][]string{
	{"jan", "jän", "ene", "gen"}, {"feb", "fév", "fev"}, {"mar", "mär", "mrz"}, {"apr", "avr", "abr"}, {"may", "mai", "mag"}, {"jun", "juin", "giu"},
	{"jul", "juil", "lug"}, {"aug", "aoû", "aou", "ago"}, {"sep", "set"}, {"oct", "okt", "ott"}, {"nov"}, {"dec", "dez", "déc", "dic"},
}

var fillers = []string{
	"t", "st", "nd", "rd", "th", "at", "of", "de", "uhr", "年", "月", "日", "mon", "monday", "tue", "tues", "tuesday", "wed", "wednesday",
	"thu", "thur", "thurs", "thursday", "fri", "friday", "sat", "saturday", "sun", "sunday",
}

// Parse reports false for text that is not a date, with or without a time of day.
func Parse(text string) (Stamp, bool) {
	p := parser{rest: text, Stamp: Stamp{monthAt: -1}}
	for p.rest != "" {
		if !p.next() {
			return p.Stamp, false
		}
	}
	return p.Stamp, p.count == 3 && p.clock[0] <= 24 && p.clock[1] < 60 && p.clock[2] <= 60 && (p.clock[0] < 24 || p.clock[1]+p.clock[2] == 0)
}

type parser struct {
	Stamp
	rest string
}

func isDigit(b byte) bool { return b >= '0' && b <= '9' }

func (p *parser) number() (value, digits int) {
	for digits < len(p.rest) && isDigit(p.rest[digits]) && digits < 18 {
		value, digits = 10*value+int(p.rest[digits]-'0'), digits+1
	}
	p.rest = p.rest[digits:]
	return value, digits
}

// skip passes one of the given separators if a digit follows it.
func (p *parser) skip(separators string) bool {
	if len(p.rest) < 2 || strings.IndexByte(separators, p.rest[0]) < 0 || !isDigit(p.rest[1]) {
		return false
	}
	p.rest = p.rest[1:]
	return true
}

func (p *parser) next() bool {
	r, size := utf8.DecodeRuneInString(p.rest)
	switch {
	case isDigit(p.rest[0]):
		return p.numeral()
	case p.HasClock && (r == '+' || r == '-') && p.count == 3:
		return p.zone()
	case unicode.IsLetter(r):
		return p.word()
	}
	p.rest, p.dotted = p.rest[size:], p.dotted || r == '.' && p.count == 1
	return unicode.IsSpace(r) || strings.ContainsRune("-/.,_'", r)
}

func (p *parser) numeral() bool {
	value, digits := p.number()
	switch {
	case p.count == 3 || strings.HasPrefix(p.rest, ":"):
		return p.timeOfDay(value, digits)
	case p.count == 0 && (digits == 8 || digits == 12 || digits == 14): // 20260301, perhaps with its time
		scale := map[int]int{8: 1, 12: 1e4, 14: 1e6}[digits]
		date := value / scale
		p.parts, p.digits, p.count = [3]int{date / 1e4, date / 100 % 100, date % 100}, [3]int{4, 2, 2}, 3
		return digits == 8 || p.timeOfDay(value%scale, digits-8)
	}
	p.parts[p.count], p.digits[p.count] = value, digits
	p.count++
	return digits <= 2 || digits == 4
}

func (p *parser) timeOfDay(value, digits int) bool {
	if p.HasClock {
		return false
	}
	p.HasClock = true
	switch {
	case digits == 4:
		p.clock = [3]int{value / 100, value % 100}
	case digits == 6:
		p.clock = [3]int{value / 1e4, value / 100 % 100, value % 100}
	case digits > 2:
		return false
	case p.skip(":.h"):
		p.clock[0] = value
		if p.clock[1], _ = p.number(); !p.skip(":.") {
			return true
		}
		p.clock[2], _ = p.number()
	default: // an hour alone needs its AM or PM
		p.clock[0] = value
		return strings.HasSuffix(strings.ToLower(p.rest), "m")
	}
	if p.skip(".,") {
		fraction, length := p.number()
		for ; length < 9; length++ {
			fraction *= 10
		}
		for ; length > 9; length-- {
			fraction /= 10
		}
		p.nanos = fraction
	}
	return true
}

func (p *parser) zone() bool {
	sign := 1
	if p.rest[0] == '-' {
		sign = -1
	}
	p.rest = p.rest[1:]
	hours, digits := p.number()
	minutes := 0
	if digits == 4 {
		hours, minutes = hours/100, hours%100
	} else if p.skip(":") {
		minutes, _ = p.number()
	}
	p.HasZone, p.zoneName, p.offset = true, "", sign*(3600*hours+60*minutes)
	return digits > 0 && hours <= 14 && minutes < 60
}

func (p *parser) word() bool {
	end := strings.IndexFunc(p.rest, func(r rune) bool { return !unicode.IsLetter(r) })
	if end < 0 {
		end = len(p.rest)
	}
	word := p.rest[:end]
	if p.rest = p.rest[end:]; word == "T" {
		return true
	}
	if p.HasClock && !p.HasZone && IsAbbreviation(word) && word != "GMT" && (p.count == 3 || abbreviations[word] != 0) {
		if p.offset, p.HasZone = int(3600*abbreviations[word]), true; abbreviations[word] == 0 && word != "WET" {
			p.zoneName = word
		}
		return true
	}
	switch word = strings.ToLower(word); word {
	case "z", "utc", "gmt":
		p.HasZone = true
		return true
	case "am", "pm", "a", "p":
		p.rest = strings.TrimPrefix(strings.TrimPrefix(p.rest, ".m"), ".M")
		hour := p.clock[0]
		if p.clock[0] %= 12; word[0] == 'p' {
			p.clock[0] += 12
		}
		return p.HasClock && hour <= 12
	}
	for _, filler := range fillers {
		if word == filler {
			return true
		}
	}
	for month, starts := range months {
		for _, start := range starts {
			if strings.HasPrefix(word, start) && len(word) <= 10 && p.monthAt < 0 && p.count < 2 {
				p.parts[p.count], p.monthAt = month+1, p.count
				p.count++
				return true
			}
		}
	}
	return false
}
