// Command manager is the Slopewatch controller that a cluster runs.
package main

import (
	"os"
	_ "time/tzdata" // the image has no zone database

	_ "golang.org/x/crypto/x509roots/fallback" // nor any root certificates

	"github.com/slopewatch/slopewatch/internal/app/service"
)

func main() {
	if service.ManagerCommand().Execute() != nil {
		os.Exit(1)
	}
}
