package testnet

import (
	"io"
	"net/http"
	"time"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/collectors"
	"github.com/prometheus/client_golang/prometheus/promhttp"

	"github.com/gridmoot/gridmoot/agent"
)

// Health serves /healthz and /metrics.
func (h *Hosted) Health() http.Handler {
	registry := prometheus.NewRegistry()
	registry.MustRegister(collectors.NewGoCollector(), collectors.NewProcessCollector(collectors.ProcessCollectorOpts{}))
	gauge := func(name, help string, value func() float64) {
		registry.MustRegister(prometheus.NewGaugeFunc(prometheus.GaugeOpts{Name: "gridmoot_" + name, Help: help}, value))
	}
	gauge("chain_block", "The last block that was read.", func() float64 { return float64(h.Follower.View().Block) })
	gauge("chain_silence_seconds", "Time since a node answered.", func() float64 { return time.Since(h.Follower.Heard()).Seconds() })
	gauge("settled_days", "Days that the community has settled.", func() float64 { return float64(h.Follower.View().SettledDays) })
	for i, a := range h.Agents {
		count := func(name, help string, read func(agent.Counts) int64) {
			options := prometheus.CounterOpts{Name: "gridmoot_" + name + "_total", Help: help, ConstLabels: prometheus.Labels{"member": h.Names[i]}}
			_ = registry.Register(prometheus.NewCounterFunc(options, func() float64 { return float64(read(a.Counts())) })) // of two with one name, the first is shown
		}
		count("rounds", "Rounds answered.", func(c agent.Counts) int64 { return c.Rounds })
		count("slots", "Slots measured.", func(c agent.Counts) int64 { return c.Slots })
		count("replans", "Times that the rest of a day was planned again.", func(c agent.Counts) int64 { return c.Replans })
		count("fallbacks", "Slots in which the devices followed their safe rules.", func(c agent.Counts) int64 { return c.Fallbacks })
		count("refused", "Messages refused as malformed, oversized, too fast or from a stranger.", func(c agent.Counts) int64 { return c.Refused })
		count("challenges", "Collectors challenged.", func(c agent.Counts) int64 { return c.Challenges })
		count("takeovers", "Late collectors replaced.", func(c agent.Counts) int64 { return c.TakeOvers })
		count("received_bytes", "Bytes received over libp2p streams.", func(c agent.Counts) int64 { return c.ReceivedBytes })
	}
	routes := http.NewServeMux()
	routes.Handle("GET /metrics", promhttp.HandlerFor(registry, promhttp.HandlerOpts{}))
	routes.HandleFunc("GET /healthz", func(w http.ResponseWriter, _ *http.Request) {
		if time.Since(h.Follower.Heard()) > 10*time.Second {
			http.Error(w, "no node has answered for 10 seconds", http.StatusServiceUnavailable)
			return
		}
		_, _ = io.WriteString(w, "ok\n")
	})
	return routes
}
