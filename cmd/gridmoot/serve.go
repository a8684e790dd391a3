package main

import (
	"context"
	"fmt"
	"net"
	"net/http"
	"time"

	"github.com/urfave/cli/v2"

	"github.com/gridmoot/gridmoot/internal/results/dashboard"
)

// headerTimeout keeps a client that never finishes its request from holding a connection for ever.
const headerTimeout = 10 * time.Second

// webServer serves HTTP in the background.
type webServer struct {
	url    string
	server *http.Server
}

// serveHTTP listens on HOST:PORT. An empty host is loopback, so that nothing is exposed unless the user asks for it.
func serveHTTP(ctx context.Context, address string, handler http.Handler) (*webServer, error) {
	host, port, err := net.SplitHostPort(address)
	if err != nil {
		return nil, badInput("%q is not an address such as 127.0.0.1:8080", address)
	}
	if host == "" {
		address = net.JoinHostPort("127.0.0.1", port)
	}

	listener, err := new(net.ListenConfig).Listen(ctx, "tcp", address)
	if err != nil {
		return nil, fmt.Errorf("cannot listen: %w", err)
	}
	server := &http.Server{Handler: handler, ReadHeaderTimeout: headerTimeout}
	go func() {
		_ = server.Serve(listener) // It always returns an error, also when stop ends it.
	}()
	return &webServer{url: "http://" + listener.Addr().String(), server: server}, nil
}

func (w *webServer) stop() {
	_ = w.server.Close()
}

func dashboardAddressFlag(name string) cli.Flag {
	return &cli.StringFlag{
		Name:  name,
		Value: "127.0.0.1:8080",
		Usage: "`HOST:PORT` Address of the live page; port 0 picks a free one",
	}
}

// serveDashboard also tells the user where to find it.
func serveDashboard(c *cli.Context, address string, page *dashboard.Dashboard) (*webServer, error) {
	server, err := serveHTTP(c.Context, address, page)
	if err != nil {
		return nil, err
	}
	printf(c.App.ErrWriter, "The dashboard is at %s\n", server.url)
	return server, nil
}
