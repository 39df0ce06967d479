// Package standalone runs etcd, a Kubernetes API server, an MQTT broker and InfluxDB inside this
// process, with their data in one folder. They are the real servers, spoken to over their real
// protocols.
package standalone
