package alerts

import (
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/url"
	"strconv"
	"strings"
	"time"

	"github.com/slopewatch/slopewatch/internal/app/version"
)

// Sender tries once to deliver an alert. Its errors never hold a secret.
type Sender interface {
	Send(ctx context.Context, alert Alert) error
}

// refusal is a receiver's answer other than success.
type refusal struct {
	status int
	// wait is how long the receiver asked to be left alone.
	wait time.Duration
	// text stands for the status, where the receiver does not speak HTTP.
	text string
}

func (r *refusal) Error() string {
	return cmp.Or(r.text, strings.TrimSpace(fmt.Sprintf("the receiver answered %d %s", r.status, http.StatusText(r.status))))
}

// blamesAlert says that sending the same alert again is unlikely to help.
func blamesAlert(err error) bool {
	r, ok := errors.AsType[*refusal](err)
	return ok && (r.status == http.StatusBadRequest || r.status == http.StatusRequestEntityTooLarge || r.status == http.StatusUnprocessableEntity)
}

const sendTimeout = 10 * time.Second

var httpClient = &http.Client{
	Transport: &http.Transport{Proxy: http.ProxyFromEnvironment, MaxIdleConnsPerHost: 16, IdleConnTimeout: 30 * time.Second},
	// A redirected POST becomes a GET, whose success would pass for a delivery.
	CheckRedirect: func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse },
}

// post sends JSON and returns the start of the answer. A URL can be a secret and an answer can
// echo one, so neither reaches the error.
func post[T any](ctx context.Context, address string, message T) (answer string, err error) {
	body, err := json.Marshal(message)
	if err != nil {
		return "", err
	}
	return call(ctx, http.MethodPost, address, body, nil)
}

func call(ctx context.Context, method, address string, body []byte, header http.Header) (answer string, err error) {
	request, err := http.NewRequestWithContext(ctx, method, address, bytes.NewReader(body))
	if err != nil {
		return "", errBadURL
	}
	if header != nil {
		request.Header = header
	}
	if request.Header.Get("Content-Type") == "" {
		request.Header.Set("Content-Type", "application/json")
	}
	request.Header.Set("User-Agent", "slopewatch/"+version.String())
	response, err := httpClient.Do(request)
	if err != nil {
		return "", errors.Unwrap(err)
	}
	defer response.Body.Close()
	start, _ := io.ReadAll(io.LimitReader(response.Body, 4096))
	if response.StatusCode/100 != 2 {
		seconds, _ := strconv.Atoi(response.Header.Get("Retry-After"))
		return "", &refusal{status: response.StatusCode, wait: time.Duration(min(max(seconds, 0), 300)) * time.Second}
	}
	return string(start), nil
}

var errBadURL = errors.New("the URL must begin with http:// or https:// and name a host")

// checkURL says whether an address can be posted to, without quoting it.
func checkURL(address string) error {
	if u, err := url.Parse(address); err != nil || u.Host == "" || (u.Scheme != "http" && u.Scheme != "https") {
		return errBadURL
	}
	return nil
}
