package cli

import (
	"errors"
	"fmt"
	"os"
	"regexp"
	"strings"

	"github.com/slopewatch/slopewatch/internal/app/standalone"
	"github.com/slopewatch/slopewatch/internal/intake/textfile"
)

// readUsers never quotes a line, which may hold a password.
func readUsers(path string) (map[string]standalone.Account, error) {
	if path == "" {
		return nil, nil
	}
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	text, err := textfile.ReadAll(file, 1<<20)
	users := map[string]standalone.Account{}
	for i, line := range strings.Split(string(text), "\n") {
		if line = strings.TrimSpace(line); line == "" || line[0] == '#' {
			continue
		}
		if words := strings.Fields(line); len(words) > 3 && words[0] == "allow" && !strings.Contains(words[1]+words[2], ":") {
			if err := allow(users, words[1], words[2], words[3:]); err != nil {
				return nil, fmt.Errorf("line %d %w", i+1, err)
			}
			continue
		}
		name, password, _ := strings.Cut(line, ":")
		if name == "" || password == "" {
			return nil, fmt.Errorf("line %d is not NAME:PASSWORD, nor allow NAME slope NAMESPACE/SLOPE", i+1)
		}
		users[name] = standalone.Account{Password: password, Topics: users[name].Topics}
	}
	if err == nil && len(users) == 0 {
		err = fmt.Errorf("%s names no user", path)
	}
	return users, err
}

var (
	slopeName   = regexp.MustCompile(`^([a-z0-9-]+/)?([a-z0-9.-]+|\+)$`)
	topicFilter = regexp.MustCompile(`^(([^/+#*>]*|\+)/)*([^/+#*>]+|\+|#)$`)
)

func allow(users map[string]standalone.Account, name, kind string, list []string) error {
	account, known := users[name]
	if !known {
		return errors.New("allows a user that no line above it names")
	}
	for _, item := range list {
		switch {
		case kind == "topic" && topicFilter.MatchString(item):
			account.Topics = append(account.Topics, item)
		case kind == "slope" && slopeName.MatchString(item):
			if !strings.Contains(item, "/") {
				item = "default/" + item
			}
			account.Topics = append(account.Topics, "slopes/"+item+"/#", "slopewatch/state/"+item, "slopewatch/watcher/#")
		default:
			return errors.New("must be allow NAME slope NAMESPACE/SLOPE, or allow NAME topic FILTER")
		}
	}
	users[name] = account
	return nil
}
