// Package e2e tests the built commands against the real kube-apiserver, Helm, Mosquitto,
// Alertmanager and Chromium, all on loopback. Its tests need the build tag e2e; `make e2e` runs them.
package e2e
