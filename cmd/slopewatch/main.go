// Command slopewatch analyses slopes, and runs the whole system on one machine.
package main

import (
	"os"
	_ "time/tzdata" // a site's computer may have no zone database

	"github.com/slopewatch/slopewatch/internal/app/cli"
)

func main() { os.Exit(cli.Main()) }
