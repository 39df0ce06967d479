package service

import (
	"fmt"
	"net"
	"net/http"
	"os"
	"slices"
	"strings"
	"sync"
)

// Hosts are the names that the dashboard answers to. A page from elsewhere can reach a server on loopback
// under a name of its own, by pointing that name here (DNS rebinding). It cannot do so under an address.
type Hosts struct {
	// Names are known besides localhost and this computer's own, and * stands for any.
	Names []string
	// With OnlyWarn the others are served too, and the first is logged.
	Check, OnlyWarn bool
}

func bareHost(host string) string {
	if name, _, err := net.SplitHostPort(host); err == nil {
		host = name
	}
	return strings.ToLower(strings.Trim(host, "[]."))
}

// guardHosts leaves open the probes, and the alerts' links, which are signed.
func (c *Config) guardHosts(next http.Handler) http.Handler {
	own, _ := os.Hostname()
	short, _, _ := strings.Cut(own, ".")
	known := append([]string{"localhost", own, short, short + ".local"}, c.Hosts.Names...)
	var warn sync.Once
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		host := bareHost(r.Host)
		open := r.URL.Path == "/healthz" || r.URL.Path == "/readyz" || strings.HasPrefix(r.URL.Path, "/ack/")
		if c.Hosts.Check && !open && host != "" && net.ParseIP(host) == nil && !slices.ContainsFunc(known, func(name string) bool { return name == "*" || bareHost(name) == host }) {
			cause := fmt.Sprintf("the dashboard was asked for as %.100q, a name that it does not know; if that is yours, add it with --http-host", host)
			if warn.Do(func() { c.Log.Warn(cause) }); !c.Hosts.OnlyWarn {
				http.Error(w, cause, http.StatusMisdirectedRequest)
				return
			}
		}
		next.ServeHTTP(w, r)
	})
}
