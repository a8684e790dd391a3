package testnet

import (
	"fmt"
	"io"
	"net/http"
	"strings"
	"time"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/collectors"
	"github.com/prometheus/client_golang/prometheus/promhttp"

	"github.com/gridmoot/gridmoot/agent"
)

// maxOutage is how long the chain may be out of reach before the process counts as unhealthy. One slow answer does not
// trip it.
const maxOutage = 10 * time.Second

const metricPrefix = "gridmoot_"

// memberCounters are the metrics that each hosted member has.
var memberCounters = []struct {
	name string
	help string
	read func(agent.Counts) int64
}{
	{
		name: "rounds_total",
		help: "Rounds answered.",
		read: func(c agent.Counts) int64 { return c.Rounds },
	},
	{
		name: "slots_total",
		help: "Slots measured.",
		read: func(c agent.Counts) int64 { return c.Slots },
	},
	{
		name: "replans_total",
		help: "Times that the rest of a day was planned again.",
		read: func(c agent.Counts) int64 { return c.Replans },
	},
	{
		name: "fallbacks_total",
		help: "Slots in which the devices followed their safe rules.",
		read: func(c agent.Counts) int64 { return c.Fallbacks },
	},
	{
		name: "failed_solves_total",
		help: "Solves that failed or came too late, in planning and in the lived day.",
		read: func(c agent.Counts) int64 { return c.FailedSolves },
	},
	{
		name: "refused_total",
		help: "Messages refused as malformed, oversized, too fast or from a stranger.",
		read: func(c agent.Counts) int64 { return c.Refused },
	},
	{
		name: "challenges_total",
		help: "Collectors challenged.",
		read: func(c agent.Counts) int64 { return c.Challenges },
	},
	{
		name: "takeovers_total",
		help: "Late collectors replaced.",
		read: func(c agent.Counts) int64 { return c.TakeOvers },
	},
	{
		name: "received_bytes_total",
		help: "Bytes received over libp2p streams.",
		read: func(c agent.Counts) int64 { return c.ReceivedBytes },
	},
}

// Health serves /healthz, and /metrics for Prometheus.
func (h *Hosted) Health() http.Handler {
	registry := prometheus.NewRegistry()
	registry.MustRegister(collectors.NewGoCollector())
	registry.MustRegister(collectors.NewProcessCollector(collectors.ProcessCollectorOpts{}))
	h.registerChainGauges(registry)
	for _, member := range h.members {
		member.registerCounters(registry)
	}

	routes := http.NewServeMux()
	routes.Handle("GET /metrics", promhttp.HandlerFor(registry, promhttp.HandlerOpts{}))
	routes.HandleFunc("GET /healthz", h.serveHealthz)
	return routes
}

func (h *Hosted) serveHealthz(w http.ResponseWriter, _ *http.Request) {
	var troubles []string
	if h.follower.Overdue() > maxOutage {
		troubles = append(troubles, fmt.Sprintf("no node has answered for %.0f seconds", maxOutage.Seconds()))
	}
	for _, member := range h.members {
		if member.bridge == nil {
			continue
		}
		if err := member.bridge.Health(); err != nil {
			troubles = append(troubles, fmt.Sprintf("%s: %v", member.name, err))
		}
	}

	if len(troubles) > 0 {
		http.Error(w, strings.Join(troubles, "\n"), http.StatusServiceUnavailable)
		return
	}
	_, _ = io.WriteString(w, "ok\n") // a client that has gone needs no answer
}

func (h *Hosted) chainSilenceSeconds() float64 {
	return time.Since(h.follower.Heard()).Seconds()
}

func (h *Hosted) registerChainGauges(registry *prometheus.Registry) {
	register := func(name, help string, read func() float64) {
		options := prometheus.GaugeOpts{Name: metricPrefix + name, Help: help}
		registry.MustRegister(prometheus.NewGaugeFunc(options, read))
	}

	register("chain_silence_seconds", "Time since a node answered.", h.chainSilenceSeconds)
	register("chain_block", "The last block that was read.", func() float64 {
		return float64(h.follower.View().Block)
	})
	register("settled_days", "Days that the community has settled.", func() float64 {
		return float64(h.follower.View().SettledDays)
	})
}

func (m hostedMember) registerCounters(registry *prometheus.Registry) {
	for _, counter := range memberCounters {
		options := prometheus.CounterOpts{
			Name:        metricPrefix + counter.name,
			Help:        counter.help,
			ConstLabels: prometheus.Labels{"member": m.name},
		}
		read := func() float64 { return float64(counter.read(m.agent.Counts())) }

		// This fails for the second of two members with one name. Only the first is shown then.
		_ = registry.Register(prometheus.NewCounterFunc(options, read))
	}
}
