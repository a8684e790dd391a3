package fetch

import (
	"compress/gzip"
	"io"
	"net/http"
	"net/http/httptest"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/gridmoot/gridmoot/internal/support/testkit"
)

const secret = "s3cret+key"

func serve(t *testing.T, handler http.HandlerFunc) string {
	server := httptest.NewServer(handler)
	t.Cleanup(server.Close)
	return server.URL
}

func TestSecretsAndDatesAreFilledIn(t *testing.T) {
	t.Setenv("TOKEN", secret)
	url := serve(t, func(w http.ResponseWriter, r *http.Request) {
		testkit.Must(io.WriteString(w, r.URL.RawQuery+" "+r.Header.Get("X-Key")))
	})
	request := Request{
		URL:     url + "?k=${TOKEN}&d={first_day}/{last_day}",
		Headers: map[string]string{"X-Key": "a ${TOKEN}"},
	}

	got := string(testkit.Must(request.On("2025-01-15", "2025-01-16").Get(t.Context(), UsualWait)))
	if got != "k="+secret+"&d=2025-01-15/2025-01-16 a "+secret {
		t.Errorf("the server got %q", got)
	}
}

func TestOnlyATroubleThatMayPassIsTriedAgain(t *testing.T) {
	for status, wantTries := range map[int]int32{http.StatusServiceUnavailable: 2, http.StatusForbidden: 1} {
		var tries atomic.Int32
		url := serve(t, func(w http.ResponseWriter, _ *http.Request) {
			if tries.Add(1) == 1 {
				w.WriteHeader(status)
			}
		})
		_, err := Request{URL: url}.Get(t.Context(), UsualWait)
		if tries.Load() != wantTries || (err == nil) != (wantTries == 2) {
			t.Errorf("the status %d takes %d tries and ends with %v", status, tries.Load(), err)
		}
	}
}

func TestFailuresNameTheirCauseAndNoSecret(t *testing.T) {
	t.Setenv("TOKEN", secret)
	hangs := serve(t, func(_ http.ResponseWriter, r *http.Request) { <-r.Context().Done() })
	cutShort := serve(t, func(w http.ResponseWriter, _ *http.Request) { w.Header().Set("Content-Length", "10") })
	swells := serve(t, func(w http.ResponseWriter, _ *http.Request) {
		w.Header().Set("Content-Encoding", "gzip")
		packer := testkit.Must(gzip.NewWriterLevel(w, gzip.BestSpeed))
		_, _ = packer.Write(make([]byte, MaxBytes+1))
		_ = packer.Close()
	})

	tests := []struct {
		url  string
		wait time.Duration
		want string
	}{
		{hangs + "/${TOKEN}", 200 * time.Millisecond, "no whole answer came within 200ms"},
		{cutShort + "/${TOKEN}", UsualWait, "unexpected EOF"},
		{swells, UsualWait, "larger than the limit of 32 MiB"},
		{hangs + "/${NOT_SET}", UsualWait, "the environment variable NOT_SET is not set"},
		{"file:///${TOKEN}", UsualWait, "must look like https://"},
	}
	for _, test := range tests {
		_, err := Request{URL: test.url}.Get(t.Context(), test.wait)
		if err == nil || !strings.Contains(err.Error(), test.want) || strings.Contains(err.Error(), "s3cret") {
			t.Errorf("got the error %v, want %q and no secret", err, test.want)
		}
	}
}

func TestRedirectTakesNoSecretToAnotherHost(t *testing.T) {
	t.Setenv("TOKEN", secret)
	other := serve(t, func(w http.ResponseWriter, r *http.Request) { testkit.OK(r.Header.Write(w)) })
	first := serve(t, func(w http.ResponseWriter, r *http.Request) { http.Redirect(w, r, other, http.StatusFound) })

	request := Request{URL: first + "?k=${TOKEN}", Headers: map[string]string{"X-Key": "${TOKEN}"}}
	headers := string(testkit.Must(request.Get(t.Context(), UsualWait)))
	if strings.Contains(headers, "s3cret") {
		t.Errorf("the other host got:\n%s", headers)
	}
}

func FuzzName(f *testing.F) {
	f.Add("ann", "host/a@b.csv")
	f.Fuzz(func(t *testing.T, user, rest string) {
		if strings.ContainsAny(user, "/?") || strings.Contains(user+rest, "s3cret") {
			return
		}
		name := Request{URL: "https://" + user + ":s3cret@" + rest + "?key=s3cret"}.Name()
		if strings.Contains(name, "s3cret") {
			t.Errorf("the name is %s", name)
		}
	})
}
