// Command guards shows that the simulator is sharp. It takes out each guard that keeps an alarm
// active, one at a time, and expects the simulator to fail. The source files are never changed.
//
// Run it from the top of the repository. Arguments choose the guards whose names begin like them.
package main

import (
	"context"
	"encoding/json"
	"flag"
	"fmt"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

func main() {
	log.SetFlags(0)
	seeds := flag.Int("seeds", 3000, "how many seeds to try for each guard")
	flag.Parse()

	missed := 0
	for _, g := range chosen(flag.Args()) {
		failure, err := simulateWithout(context.Background(), g, *seeds)
		if err != nil {
			log.Fatalf("%s: %v", g.name, err)
		}
		if failure == "" {
			failure = fmt.Sprintf("NOT NOTICED in %d seeds", *seeds)
			missed++
		}
		fmt.Printf("%-62s %s\n", g.name, failure)
	}
	if missed > 0 {
		log.Fatalf("the simulator missed %d of the guards", missed)
	}
}

func chosen(prefixes []string) []guard {
	if len(prefixes) == 0 {
		return guards
	}
	return slices.DeleteFunc(slices.Clone(guards), func(g guard) bool {
		return !slices.ContainsFunc(prefixes, func(prefix string) bool { return strings.HasPrefix(g.name, prefix) })
	})
}

var brokenLaw = regexp.MustCompile(`seed \d+ breaks law \S+`)

// simulateWithout returns the first seed and law that fail without a guard, or nothing if all pass.
func simulateWithout(ctx context.Context, g guard, seeds int) (failure string, err error) {
	folder, err := os.MkdirTemp("", "guards")
	if err != nil {
		return "", err
	}
	defer os.RemoveAll(folder)
	overlay, err := writeOverlay(folder, g)
	if err != nil {
		return "", err
	}

	command := exec.CommandContext(ctx, "go", "test", "-overlay", overlay, "-vet=off", "-count=1", "-timeout=1h",
		"./internal/simulator", "-run=Simulation", "-brief", "-seeds", strconv.Itoa(seeds))
	output, err := command.CombinedOutput()
	failure = string(brokenLaw.Find(output))
	if err != nil && failure == "" {
		return "", fmt.Errorf("%w\n%s", err, output)
	}
	return failure, nil
}

// writeOverlay returns the path of a file that has the go command read the source without a guard.
func writeOverlay(folder string, g guard) (string, error) {
	source, err := g.sourceWithout(".")
	if err != nil {
		return "", err
	}
	changed := filepath.Join(folder, "changed.go")
	err = os.WriteFile(changed, []byte(source), 0o600)
	if err != nil {
		return "", err
	}

	overlay, err := json.Marshal(map[string]map[string]string{"Replace": {g.file: changed}})
	if err != nil {
		return "", err
	}
	path := filepath.Join(folder, "overlay.json")
	return path, os.WriteFile(path, overlay, 0o600)
}
