// Package fetch downloads a data file, with time-outs, retries and a limit on its size. Secrets come from the
// environment, and no error shows them.
package fetch

import (
	"context"
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/url"
	"os"
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/cenkalti/backoff/v5"
)

const (
	// MaxBytes holds years of quarter-hours, and counts after any compression is undone.
	MaxBytes = 32 << 20

	tries = 3
	// firstPause is about the time before the second try. The next is half as long again.
	firstPause = 250 * time.Millisecond
	// UsualWait is the time for all tries together, if the caller has no need to hurry.
	UsualWait = 30 * time.Second
	// maxRedirects ends a loop of them early.
	maxRedirects = 5
)

// The placeholders for the dates that are wanted.
const (
	firstDayMark = "{first_day}"
	lastDayMark  = "{last_day}"
)

var variablePattern = regexp.MustCompile(`\$\{(\w+)\}`)

// Request is a download as a scenario spells it. ${NAME} in the URL or in a header stands for an environment variable.
type Request struct {
	URL     string
	Headers map[string]string
}

// Name is the URL without those parts that usually hold a secret.
func (r Request) Name() string {
	name, _, _ := strings.Cut(r.URL, "?")
	scheme, rest, hasScheme := strings.Cut(name, "://")
	if !hasScheme {
		return name
	}
	host, _, _ := strings.Cut(rest, "/")
	return scheme + "://" + rest[strings.LastIndex(host, "@")+1:]
}

// On fills in the first and last dates that are wanted.
func (r Request) On(firstDay, lastDay string) Request {
	r.URL = strings.NewReplacer(firstDayMark, firstDay, lastDayMark, lastDay).Replace(r.URL)
	return r
}

// Get downloads the file, and takes no longer than wait.
func (r Request) Get(ctx context.Context, wait time.Duration) ([]byte, error) {
	secrets := &environment{}
	request, err := r.build(ctx, secrets)
	if err != nil {
		return nil, err
	}
	ctx, cancel := context.WithTimeout(ctx, wait)
	defer cancel()

	// A server that hangs once should leave time for another try.
	client := &http.Client{Timeout: wait / 2, CheckRedirect: r.checkRedirect}
	pauses := backoff.NewExponentialBackOff()
	pauses.InitialInterval = firstPause
	data, err := backoff.Retry(ctx, func() ([]byte, error) { return try(client, request.WithContext(ctx)) },
		backoff.WithBackOff(pauses), backoff.WithMaxTries(tries))

	if errors.Is(err, context.DeadlineExceeded) {
		return nil, fmt.Errorf("no whole answer came within %v", wait)
	}
	if err != nil {
		return nil, secrets.hideIn(err)
	}
	return data, nil
}

func (r Request) build(ctx context.Context, secrets *environment) (*http.Request, error) {
	address := secrets.expand(r.URL)
	header := http.Header{"User-Agent": {"gridmoot"}}
	for name, value := range r.Headers {
		header.Set(name, secrets.expand(value))
	}
	if len(secrets.unset) > 0 {
		return nil, fmt.Errorf("the environment variable %s is not set", slices.Min(secrets.unset))
	}

	request, err := http.NewRequestWithContext(ctx, http.MethodGet, address, nil)
	if err != nil || request.URL.Host == "" || (request.URL.Scheme != "http" && request.URL.Scheme != "https") {
		return nil, errors.New("a url must look like https://HOST/prices.csv")
	}
	request.Header = header
	return request, nil
}

// checkRedirect keeps secrets from another host, and from a link that is not encrypted.
func (r Request) checkRedirect(next *http.Request, earlier []*http.Request) error {
	first := earlier[0].URL
	next.Header.Del("Referer")
	if next.URL.Host != first.Host || (first.Scheme == "https" && next.URL.Scheme != "https") {
		for name := range r.Headers {
			next.Header.Del(name)
		}
	}
	if len(earlier) > maxRedirects {
		return errors.New("the server redirects too often")
	}
	return nil
}

func try(client *http.Client, request *http.Request) ([]byte, error) {
	response, err := client.Do(request)
	if err != nil {
		// The outer error quotes the URL.
		return nil, errors.Unwrap(err)
	}
	defer func() { _ = response.Body.Close() }()

	status := response.StatusCode
	if status != http.StatusOK {
		err := fmt.Errorf("the server answers %d %s", status, http.StatusText(status))
		mayPass := status >= http.StatusInternalServerError ||
			status == http.StatusTooManyRequests || status == http.StatusRequestTimeout
		if !mayPass {
			return nil, backoff.Permanent(err)
		}
		return nil, err
	}

	data, err := io.ReadAll(io.LimitReader(response.Body, MaxBytes+1))
	if len(data) > MaxBytes {
		return nil, backoff.Permanent(fmt.Errorf("the file is larger than the limit of %d MiB", MaxBytes>>20))
	}
	return data, err
}

// environment fills in variables, and remembers their values so that they can be hidden.
type environment struct {
	// hidden holds each value, and then the text that stood for it.
	hidden []string
	unset  []string
}

func (e *environment) expand(text string) string {
	return variablePattern.ReplaceAllStringFunc(text, func(written string) string {
		name := variablePattern.FindStringSubmatch(written)[1]
		value := os.Getenv(name)
		if value == "" {
			e.unset = append(e.unset, name)
			return ""
		}
		e.hidden = append(e.hidden, value, written, url.QueryEscape(value), written)
		return value
	})
}

func (e *environment) hideIn(err error) error {
	return errors.New(strings.NewReplacer(e.hidden...).Replace(err.Error()))
}
