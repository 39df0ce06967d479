package web

import (
	"slices"
	"strings"
)

// severities rate the landslide problem in Fenneman's physiographic sections of the United States,
// after Baker and Chieruzzi (1959).
var severities = [...]struct{ rating, sections string }{
	{"major", "8d 8e 14a 16 19 20a 23a 24a 24b 24c 24d 24f 24g"},
	{"medium", "5b 6b 8c 11b 12d 12e 18 20c 20d"},
	{"minor", "1 3a 3c 3d 3e 4a 4b 6c 7a 9b 9c 9d 9e 11a 12a 12b 12c 12f 13a 13b 13c 13d 13e 13f 14b 21a 21b 21c 21d 21e 22a 22d 22e 23b 23c 23d 24e"},
	{"practically none", "2 3b 3f 5a 6a 7b 8a 8b 8f 8g 9a 10 11c 11d 13g 13h 13i 13k 15a 15b 17 20b 20e 21f 22b 22c 25"},
}

// regionalSeverity falls back on the section's province, where that is rated as a whole.
func regionalSeverity(section string) string {
	for _, name := range []string{section, strings.TrimRight(section, "abcdefghijkl")} {
		for _, s := range severities {
			if slices.Contains(strings.Fields(s.sections), name) {
				return s.rating
			}
		}
	}
	return "not rated"
}
