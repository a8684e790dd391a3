package series

import (
	"fmt"
	"strings"
	"testing"
	"time"
)

// evenRows has a number of rows a step apart, from a time of day on 15 January.
func evenRows(header, stampFormat string, first, step time.Duration, count int) string {
	midnight := time.Date(2025, time.January, 15, 0, 0, 0, 0, time.FixedZone("", secondsPerHour))
	text := header + "\n"
	for i := range count {
		text += fmt.Sprintf("%s;%d\n", midnight.Add(first+time.Duration(i)*step).Format(stampFormat), valueAt(i))
	}
	return text
}

func TestWhenStampsAreTakenForEnds(t *testing.T) {
	const quarter = 15 * time.Minute
	cases := []struct {
		name        string
		text        string
		wantEnd     bool
		wantWarning bool
	}{
		{"whole days of starts", evenRows("time;kWh", localStamp, 0, quarter, 96), false, false},
		{"starts and the next midnight", evenRows("time;kWh", localStamp, 0, quarter, 97), false, false},
		{"from noon to midnight", evenRows("time;kWh", localStamp, 12*time.Hour, time.Hour, 37), false, false},
		{"a few rows after midnight", evenRows("time;kWh", localStamp, quarter, quarter, 8), false, false},
		{"days", evenRows("time;kWh", localStamp, 0, oneDay, 8), false, false},
		{"a logger at :04 and :09", evenRows("time;kW", localStamp, 4*time.Minute, 5*time.Minute, 300), false, false},
		{"a header with to in it", evenRows("Time (rounded to 15 min);kWh", localStamp, 0, quarter, 9), false, false},
		{"a header that says start", evenRows("Beginn;kWh", localStamp, quarter, quarter, 96), false, false},
		{
			"Netz NÖ's header at midnight",
			evenRows("Messzeitpunkt;Verbrauch (kWh)", localStamp, 0, quarter, 96),
			false, false,
		},

		{"prices from 01:00", evenRows("time;EUR/MWh", localStamp, time.Hour, time.Hour, 24), false, true},
		{"a day of UTC", evenRows("time;kWh", time.RFC3339, time.Hour, time.Hour, 24), false, true},
		{"from 00:15 to noon", evenRows("time;kWh", localStamp, quarter, quarter, 144), false, true},

		{"whole days of ends", evenRows("time;kWh", localStamp, quarter, quarter, 96), true, true},
		{"whole days of ends with offsets", evenRows("time;kWh", time.RFC3339, quarter, quarter, 96), true, true},
		{
			"Netz NÖ at noon",
			evenRows("Messzeitpunkt;Verbrauch (kWh)", localStamp, 12*time.Hour, quarter, 9),
			true, true,
		},
		{"a header that ends in to", evenRows("valid to (hh:mm);kWh", localStamp, 0, quarter, 9), true, false},
		{"a header that says end", evenRows("IntervalEnd;kWh", localStamp, 0, quarter, 96), true, false},
	}
	for _, c := range cases {
		s := mustRead(t, c.text, Options{Timezone: "+01:00"})
		if strings.HasSuffix(s.Layout, "at the end") != c.wantEnd || (len(s.Warnings) > 0) != c.wantWarning {
			t.Errorf("%s: the layout is %q, with the warnings %q", c.name, s.Layout, s.Warnings)
		}
		s = mustRead(t, c.text, Options{Timezone: "+01:00", Stamps: stampsStart})
		if strings.HasSuffix(s.Layout, "at the end") || len(s.Warnings) > 0 {
			t.Errorf("%s: with the option, the layout is %q, with the warnings %q", c.name, s.Layout, s.Warnings)
		}
	}
}

func TestTheOptionOverrulesALoneZoneWithAWarning(t *testing.T) {
	text := lines("time (UTC),p [kW]", "2025-01-15 12:00,1", "2025-01-15 13:00,2")
	s := mustRead(t, text, Options{Timezone: "Europe/Zurich"})
	checkValues(t, s, "15T11:00 1, 15T12:00 2")
	checkWarning(t, s, "the file says UTC, and timezone says Europe/Zurich")
}
