package sim

import (
	"github.com/gridmoot/gridmoot/internal/scenario"
	"github.com/gridmoot/gridmoot/internal/support/input"
)

const (
	// networkBytes is what a transaction has left for a network or a survey. Of the 128 KB that geth takes, the
	// rest is for the tariff, or for the prices and sums of the limits.
	networkBytes = 100_000
	// bytesPerPower holds up to a megawatt.
	bytesPerPower = 3
)

// checkNetworkFitsChain refuses a network whose day could not be recorded. guidanceBytes is the size of its terms.
func checkNetworkFitsChain(s *scenario.Scenario, slots, guidanceBytes int) error {
	const advice = "gridmoot simulate has no such limit"
	if guidanceBytes > networkBytes {
		return input.Errorf("", 0, "with its network, a day's terms take %d bytes, and a chain has room for %d; %s",
			guidanceBytes, networkBytes, advice)
	}

	buses := map[int]bool{}
	for _, seat := range s.Network.Seats {
		buses[seat.Bus] = true
	}
	mostBuses := networkBytes / (bytesPerPower * slots)
	if len(buses) > mostBuses {
		return input.Errorf("", 0, "the members are at %d buses of the network, and with a horizon of %d slots "+
			"a chain can record %d; use a longer step, or a shorter look_ahead; %s",
			len(buses), slots, mostBuses, advice)
	}
	return nil
}
