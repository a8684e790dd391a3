package testnet

import (
	"cmp"
	"time"

	"github.com/ethereum/go-ethereum/common"

	"github.com/gridmoot/gridmoot/agent"
	"github.com/gridmoot/gridmoot/consensus"
	"github.com/gridmoot/gridmoot/internal/chain"
	"github.com/gridmoot/gridmoot/internal/chain/operator"
	"github.com/gridmoot/gridmoot/internal/physics"
	"github.com/gridmoot/gridmoot/internal/scenario"
	"github.com/gridmoot/gridmoot/internal/support/input"
	"github.com/gridmoot/gridmoot/internal/testnet/mqtt"
	"github.com/gridmoot/gridmoot/internal/tracking"
)

// The values of OperatorSettings.Speed.
const (
	// noClock lets each step of a day follow the last at once.
	noClock   = 0
	wallClock = 1
	// maxSpeed puts a day into less than a second.
	maxSpeed = 100_000
)

// maxFeeGwei is a whole coin for each unit of gas.
const maxFeeGwei = 1e9

// Settings is a folder's settings.json. Exactly one of Operator and Member is set.
type Settings struct {
	Version int            `json:"version"`
	Account common.Address `json:"account"`
	// RPC lists the URLs of the chain's nodes, in the order in which they are tried.
	RPC []string `json:"rpc"`
	// MaxFeeGwei is the most for a unit of gas that a waiting transaction is raised to. 0 stands for the default.
	MaxFeeGwei float64 `json:"max_fee_gwei,omitempty"`

	Operator *OperatorSettings `json:"operator,omitempty"`
	Member   *MemberSettings   `json:"member,omitempty"`
}

// OperatorSettings are how the operator runs the days.
type OperatorSettings struct {
	Protocol string `json:"protocol"`
	// GuidanceVersion is the version of the days' guidance, which every member's agent must be able to read.
	// Folders that are older than the key do not have it, and 0 stands for 1.
	GuidanceVersion int `json:"guidance_version,omitempty"`
	// Speed is simulated seconds per second: 1 is the wall clock, and 0 is no clock.
	Speed float64 `json:"speed"`
	// PatienceSeconds is the time for each step of a day, before another member may act.
	PatienceSeconds int `json:"patience_seconds"`
	// Deposit and Gas are those of operator.Funds, and Reserve that of chain.Charter, in coins.
	Deposit float64 `json:"deposit"`
	Reserve float64 `json:"reserve"`
	Gas     float64 `json:"gas"`

	// Limits are what members sign. Folders that are older than the key have contracts of version 1, which do
	// without it and the two below.
	Limits *operator.Limits `json:"limits,omitempty"`
	// Token is the address of the ERC-20 token that deposits are in. If it is empty, they are in the chain's coin.
	Token string `json:"token,omitempty"`
	// BandKW is how far the community may stray from its plan without fines.
	BandKW float64 `json:"band_kw,omitempty"`

	// LastDay, a date, adds days after the scenario's. With Endless, there is no last day.
	LastDay string `json:"last_day,omitempty"`
	Endless bool   `json:"endless,omitempty"`
}

// check reports a value that is out of range. path is that of the settings' file.
func (o OperatorSettings) check(path string) error {
	_, protocolErr := consensus.ParseProtocol(o.Protocol)
	validSpeed := o.Speed == noClock || (o.Speed >= wallClock && o.Speed <= maxSpeed)
	if protocolErr != nil || o.PatienceSeconds < 1 || !validSpeed {
		return input.Errorf(path, 0,
			"protocol must be rounds or turns, patience_seconds at least 1, and speed 0 or from 1 to %d", maxSpeed)
	}
	if o.GuidanceVersion < 0 || o.GuidanceVersion > consensus.LatestVersion {
		return input.Errorf(path, 0, "guidance_version must be from 1 to %d", consensus.LatestVersion)
	}
	if o.BandKW < 0 || o.BandKW > scenario.MaxKW {
		return input.Errorf(path, 0, "band_kw must be from 0 to %g", scenario.MaxKW)
	}
	return nil
}

func (o OperatorSettings) patience() time.Duration {
	return time.Duration(o.PatienceSeconds) * time.Second
}

// MemberSettings are how a member's agent runs.
type MemberSettings struct {
	Tracking string `json:"tracking"`
	// ForecastError multiplies the scenario's errors for a simulated building.
	ForecastError float64 `json:"forecast_error"`

	// These four are those of agent.Network.
	Listen     []string `json:"listen"`
	Announce   []string `json:"announce"`
	Relays     []string `json:"relays"`
	ServeRelay bool     `json:"serve_relay"`

	// MQTT is the URL of a real building's broker. If it is empty, the building is simulated.
	MQTT       string `json:"mqtt"`
	MQTTPrefix string `json:"mqtt_prefix"`
	// StaleSeconds is the age at which a real building's reading stops counting.
	StaleSeconds int `json:"stale_seconds"`
	// These two are mqtt.Broker's Sources and Discovery. Folders that are older than the keys announce nothing.
	MQTTReadings  map[string]mqtt.Source `json:"mqtt_readings,omitempty"`
	MQTTDiscovery string                 `json:"mqtt_discovery,omitempty"`
}

// check reports a value that is out of range. path is that of the settings' file.
func (m MemberSettings) check(path string) error {
	knownTracking := tracking.Mode(m.Tracking).IsKnown()
	errorOutOfRange := m.ForecastError < 0 || m.ForecastError > physics.MaxErrorScale
	if !knownTracking || errorOutOfRange || m.StaleSeconds < 1 {
		return input.Errorf(path, 0,
			"tracking must be none, local or community, forecast_error from 0 to %d, and stale_seconds at least 1",
			physics.MaxErrorScale)
	}
	return nil
}

func (m MemberSettings) network() agent.Network {
	return agent.Network{Listen: m.Listen, Announce: m.Announce, Relays: m.Relays, ServeRelay: m.ServeRelay}
}

// Broker is that of a real building.
func (m MemberSettings) Broker() mqtt.Broker {
	return mqtt.Broker{
		URL:       m.MQTT,
		Prefix:    m.MQTTPrefix,
		Stale:     time.Duration(m.StaleSeconds) * time.Second,
		Sources:   m.MQTTReadings,
		Discovery: m.MQTTDiscovery,
	}
}

// CheckSettings reports a value that is out of range.
func (f *Folder) CheckSettings() error {
	if f.Operator != nil {
		return f.Operator.check(f.Path(SettingsFile))
	}
	return f.Member.check(f.Path(SettingsFile))
}

// FeeLimitGwei is MaxFeeGwei, or its default.
func (s Settings) FeeLimitGwei() float64 {
	return cmp.Or(s.MaxFeeGwei, chain.DefaultMaxFeeGwei)
}
