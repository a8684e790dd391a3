// Package memory finds how much memory the program may use, and spells and reads sizes.
package memory

import (
	"fmt"
	"math"
	"os"
	"regexp"
	"runtime/debug"
	"strconv"
	"strings"

	"github.com/KimMachineGun/automemlimit/memlimit"
)

// Limit is an amount of memory that the program should not pass.
type Limit struct {
	// Bytes is infinite if no limit is known.
	Bytes float64
	// Source completes "the limit is that of".
	Source string
	// IsCollectorTuned tells that GOMEMLIMIT or GOGC is set. The collector may then leave less garbage than usual.
	IsCollectorTuned bool
}

// Available is the lower of the machine's memory and the control group's limit. What other programs use is not taken
// off, because they may end. Swap counts where the system tells its size. GOMEMLIMIT is no limit: a run may pass it.
func Available() Limit {
	meminfo, _ := os.ReadFile("/proc/meminfo") // Only Linux has it.
	const onlyAsk = -1
	return lowest(sources{
		machineBytes: orNoLimit(memlimit.FromSystem()),
		groupBytes:   orNoLimit(memlimit.FromCgroup()),
		swapBytes:    swapIn(string(meminfo)),
		goLimit:      debug.SetMemoryLimit(onlyAsk),
		hasGOGC:      os.Getenv("GOGC") != "",
	})
}

// sources are what the system and the runtime say.
type sources struct {
	machineBytes float64
	groupBytes   float64
	swapBytes    float64
	// goLimit is math.MaxInt64 unless GOMEMLIMIT is set.
	goLimit int64
	hasGOGC bool
}

func lowest(s sources) Limit {
	hasGoLimit := s.goLimit < math.MaxInt64
	limit := Limit{Bytes: s.machineBytes + s.swapBytes, Source: "this machine"}
	if s.groupBytes < s.machineBytes {
		limit = Limit{Bytes: s.groupBytes + s.swapBytes, Source: "this container or control group"}
	}
	limit.IsCollectorTuned = hasGoLimit || s.hasGOGC
	return limit
}

func orNoLimit(bytes uint64, err error) float64 {
	if err != nil {
		return math.Inf(1)
	}
	return float64(bytes)
}

var swapLine = regexp.MustCompile(`(?m)^SwapTotal: +(\d+) kB$`)

func swapIn(meminfo string) float64 {
	const bytesPerKiB = 1024
	match := swapLine.FindStringSubmatch(meminfo)
	if match == nil {
		return 0
	}
	kiB, _ := strconv.ParseFloat(match[1], 64) // The pattern holds only digits.
	return bytesPerKiB * kiB
}

// Unlimited is the size that no estimate passes.
const Unlimited = "unlimited"

var (
	sizePattern  = regexp.MustCompile(`^(\d+(?:\.\d+)?) ?([a-z]+)$`)
	bytesPerUnit = map[string]float64{"mb": 1e6, "gb": 1e9, "tb": 1e12, "mib": 1 << 20, "gib": 1 << 30, "tib": 1 << 40}
)

// Parse reads a size above 0, such as 500MB, 1.5 GiB or [Unlimited].
func Parse(text string) (bytes float64, ok bool) {
	if text == Unlimited {
		return math.Inf(1), true
	}
	match := sizePattern.FindStringSubmatch(strings.ToLower(text))
	if match == nil {
		return 0, false
	}
	number, err := strconv.ParseFloat(match[1], 64)
	bytes = number * bytesPerUnit[match[2]]
	return bytes, err == nil && bytes > 0
}

// Spell gives a size in MB, GB or TB, with a decimal only where it is small.
func Spell(bytes float64) string {
	const needsNoDecimal = 10
	unit := "MB"
	for _, larger := range []string{"GB", "TB"} {
		if bytes >= bytesPerUnit[strings.ToLower(larger)] {
			unit = larger
		}
	}

	amount := bytes / bytesPerUnit[strings.ToLower(unit)]
	if amount < needsNoDecimal {
		return fmt.Sprintf("%.1f %s", amount, unit)
	}
	return fmt.Sprintf("%.0f %s", amount, unit)
}
