package main

import (
	"cmp"
	"context"
	"crypto/ecdsa"
	"errors"
	"fmt"
	"log/slog"
	"net"
	"net/http"
	"path/filepath"
	"time"

	"github.com/urfave/cli/v2"

	"github.com/gridmoot/gridmoot/internal/chain"
	"github.com/gridmoot/gridmoot/internal/chain/operator"
	"github.com/gridmoot/gridmoot/internal/support/input"
	"github.com/gridmoot/gridmoot/internal/testnet"
)

func dirFlag() cli.Flag {
	return &cli.StringFlag{Name: "dir", Value: ".", Usage: "the operator's or a member's `FOLDER`"}
}

func rpcFlag() cli.Flag {
	return &cli.StringSliceFlag{Name: "rpc", Usage: "a node's HTTP or WebSocket `URL`; repeat it for fallbacks", DefaultText: "the folder's"}
}

func passwordFlag() cli.Flag {
	return &cli.StringFlag{Name: "password-file", Usage: "`FILE` with the keystore's password", DefaultText: "password, in the folder"}
}

func connectionFlags(more ...cli.Flag) []cli.Flag {
	return append([]cli.Flag{
		dirFlag(), rpcFlag(), &cli.StringFlag{Name: "deployment", Usage: "`FILE` that says where the contracts are", DefaultText: "the folder's"},
	}, more...)
}

// ownFolder lets the top of a testnet stand for its operator's folder.
func ownFolder(dir string) string {
	for _, inner := range []string{testnet.OperatorDir, filepath.Join("testnet", testnet.OperatorDir)} {
		if exists(filepath.Join(dir, inner, "settings.json")) {
			return filepath.Join(dir, inner)
		}
	}
	return dir
}

func openFolder(c *cli.Context, dir string) (*testnet.Folder, error) {
	f, err := testnet.Open(ownFolder(dir))
	if err == nil {
		f.PasswordFile = cmp.Or(c.String("password-file"), f.PasswordFile)
	}
	return f, err
}

func dial(c *cli.Context, dir string) (*chain.Client, error) {
	if c.IsSet("rpc") {
		return chain.Dial(c.StringSlice("rpc")...)
	}
	f, err := openFolder(c, dir)
	if err != nil {
		return nil, err
	}
	return chain.Dial(f.RPC...)
}

// connect binds the contracts that the folder names or, with only a node, the
// ones that were founded last on its chain.
func connect(c *cli.Context, dir string) (*chain.Community, error) {
	client, err := dial(c, dir)
	if err != nil {
		return nil, err
	}
	path := cmp.Or(c.String("deployment"), filepath.Join(ownFolder(dir), operator.DeploymentFile))
	if !c.IsSet("deployment") && !exists(path) {
		if exists(filepath.Join(ownFolder(dir), "settings.json")) {
			return nil, input.Errorf(path, 0, "the file is missing: gridmoot deploy writes it into each folder of the testnet")
		}
		return chain.Discover(c.Context, client)
	}
	deployment, err := operator.ReadDeployment(path)
	return chain.Bind(client, deployment), err
}

// session is a folder's key, connected to its contracts.
type session struct {
	*chain.Follower
	folder *testnet.Folder
	key    *ecdsa.PrivateKey
}

func withSession(action func(*cli.Context, session) error) cli.ActionFunc {
	return func(c *cli.Context) (err error) {
		var s session
		if s.folder, err = openFolder(c, c.String("dir")); err != nil {
			return err
		}
		if s.key, err = s.folder.Key(); err != nil {
			return err
		}
		if s.Follower, err = follow(c); err != nil {
			return err
		}
		defer s.Close()
		return action(c, s)
	}
}

func follow(c *cli.Context) (*chain.Follower, error) {
	contracts, err := connect(c, c.String("dir"))
	if err != nil {
		return nil, err
	}
	if err := contracts.Check(c.Context); err != nil {
		return nil, err
	}
	follower := contracts.Follow()
	return follower, follower.Sync(c.Context)
}

func logFlags() []cli.Flag {
	return []cli.Flag{oneOf("log-format", "of the log on standard error", "text", "json"), oneOf("log-level", "least level to log", "info", "debug", "warn")}
}

func logger(c *cli.Context) *slog.Logger {
	options := &slog.HandlerOptions{Level: map[string]slog.Level{"debug": slog.LevelDebug, "warn": slog.LevelWarn}[c.String("log-level")]}
	if c.String("log-format") == "json" {
		return slog.New(slog.NewJSONHandler(c.App.ErrWriter, options))
	}
	return slog.New(slog.NewTextHandler(c.App.ErrWriter, options))
}

// serveHTTP serves in the background until stop is called.
func serveHTTP(ctx context.Context, address string, handler http.Handler) (url string, stop func(), err error) {
	if host, port, err := net.SplitHostPort(address); err != nil {
		return "", nil, badInput("%q is not an address such as 127.0.0.1:8080", address)
	} else if host == "" {
		address = net.JoinHostPort("127.0.0.1", port)
	}
	listener, err := new(net.ListenConfig).Listen(ctx, "tcp", address)
	if err != nil {
		return "", nil, fmt.Errorf("cannot listen: %w", err)
	}
	server := &http.Server{Handler: handler, ReadHeaderTimeout: 10 * time.Second}
	go func() { _ = server.Serve(listener) }() // it ends with Close
	return "http://" + listener.Addr().String(), func() { _ = server.Close() }, nil
}

// untilStopped makes Ctrl-C the normal end of a service.
func untilStopped(c *cli.Context, err error) error {
	if c.Err() != nil && errors.Is(err, context.Canceled) {
		return nil
	}
	return err
}
