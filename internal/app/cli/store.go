package cli

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/spf13/pflag"
	"k8s.io/client-go/tools/clientcmd"

	"github.com/slopewatch/slopewatch/internal/app/service"
	"github.com/slopewatch/slopewatch/internal/app/standalone"
	"github.com/slopewatch/slopewatch/internal/store/influx"
)

// storeOptions say which InfluxDB has the readings.
type storeOptions struct {
	service.StoreOptions
	dataDir string
}

func (o *storeOptions) addFlags(flags *pflag.FlagSet) {
	flags.StringVar(&o.dataDir, "data-dir", defaultDataDir, "folder of the running 'slopewatch up' whose InfluxDB has the readings")
	o.AddFlags(flags, "an outside InfluxDB to use in place of that one")
}

// guide has a folder that was named stand for its API server too, unless another is named.
func (o *storeOptions) guide(cluster *clusterOptions) {
	if o.dataDir != defaultDataDir && cluster.kubeconfig+cluster.context+os.Getenv(clientcmd.RecommendedConfigPathEnvVar) == "" {
		cluster.kubeconfig = filepath.Join(o.dataDir, "kubeconfig")
	}
}

func (o *storeOptions) connect() (*influx.Client, error) {
	if o.URL != "" {
		config, err := o.Config()
		return influx.New(config), err
	}
	config, err := standalone.InfluxDBOf(o.dataDir)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, fmt.Errorf("no 'slopewatch up' has run in %s; give its --data-dir, or --influxdb-url", o.dataDir)
	}
	return influx.New(config), err
}
