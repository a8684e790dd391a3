package dashboard

import (
	"context"
	"net"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"
)

// ask sends a request to a dashboard that watches nothing, as if it had arrived at the address local.
func ask(t *testing.T, method, url, local string) *httptest.ResponseRecorder {
	ctx := context.WithValue(t.Context(), http.LocalAddrContextKey, &net.TCPAddr{IP: net.ParseIP(local)})

	response := httptest.NewRecorder()
	new(Dashboard).ServeHTTP(response, httptest.NewRequestWithContext(ctx, method, url, nil))
	return response
}

func TestOnlyThePageAndItsContentAreServed(t *testing.T) {
	tests := []struct {
		method    string
		path      string
		wantCode  int
		wantStart string
	}{
		{method: http.MethodGet, path: "/", wantCode: http.StatusOK, wantStart: "<!doctype html>"},
		{method: http.MethodGet, path: "/content", wantCode: http.StatusOK, wantStart: "\n<h1>Gridmoot live"},
		{method: http.MethodGet, path: "/other", wantCode: http.StatusNotFound},
		{method: http.MethodPost, path: "/", wantCode: http.StatusMethodNotAllowed},
	}
	for _, test := range tests {
		response := ask(t, test.method, "http://localhost"+test.path, "127.0.0.1")
		if response.Code != test.wantCode || !strings.HasPrefix(response.Body.String(), test.wantStart) {
			t.Errorf("%s %s gives %d %.40q, want %d %q",
				test.method, test.path, response.Code, response.Body, test.wantCode, test.wantStart)
		}
	}
}

func TestThePageWaitsForAChainAndIsNotCached(t *testing.T) {
	response := ask(t, http.MethodGet, "http://localhost/", "127.0.0.1")

	if !strings.Contains(response.Body.String(), "Waiting for the chain.") {
		t.Errorf("the page does not say that it waits:\n%s", response.Body)
	}
	if response.Header().Get("Cache-Control") != "no-store" {
		t.Errorf("the page may be cached: %v", response.Header())
	}
}

func TestLoopbackRefusesForeignHostNames(t *testing.T) {
	tests := []struct {
		host     string
		local    string
		wantCode int
	}{
		{host: "localhost:8080", local: "127.0.0.1", wantCode: http.StatusOK},
		{host: "127.0.0.1:8080", local: "127.0.0.1", wantCode: http.StatusOK},
		{host: "[::1]:8080", local: "::1", wantCode: http.StatusOK},
		{host: "other.example:8080", local: "127.0.0.1", wantCode: http.StatusForbidden},
		{host: "other.example", local: "127.0.0.1", wantCode: http.StatusForbidden},
		// A user who listens on a network reaches the page by the machine's name.
		{host: "office.example", local: "192.0.2.1", wantCode: http.StatusOK},
	}
	for _, test := range tests {
		response := ask(t, http.MethodGet, "http://"+test.host+"/", test.local)
		if response.Code != test.wantCode {
			t.Errorf("%s at %s gives %d, want %d", test.host, test.local, response.Code, test.wantCode)
		}
	}
}
