package testnet

import (
	"io"
	"net/http"
	"sync/atomic"
	"time"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/collectors"
	"github.com/prometheus/client_golang/prometheus/promhttp"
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
		count := func(name, help string, counter *atomic.Int64) {
			options := prometheus.CounterOpts{Name: "gridmoot_" + name + "_total", Help: help, ConstLabels: prometheus.Labels{"member": h.Names[i]}}
			_ = registry.Register(prometheus.NewCounterFunc(options, func() float64 { return float64(counter.Load()) })) // of two with one name, the first is shown
		}
		count("rounds", "Rounds answered.", &a.Counters.Rounds)
		count("slots", "Slots measured.", &a.Counters.Slots)
		count("replans", "Times that the rest of a day was planned again.", &a.Counters.Replans)
		count("fallbacks", "Slots in which the devices followed their safe rules.", &a.Counters.Fallbacks)
		count("refused", "Messages refused as malformed, oversized, too fast or from a stranger.", &a.Counters.Refused)
		count("challenges", "Collectors challenged.", &a.Counters.Challenges)
		count("takeovers", "Late collectors replaced.", &a.Counters.TakeOvers)
		count("received_bytes", "Bytes received over libp2p streams.", &a.Host.Received)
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
