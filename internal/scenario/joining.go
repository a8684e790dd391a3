package scenario

import (
	"cmp"
	"slices"
	"strconv"
	"time"

	"go.yaml.in/yaml/v3"

	"github.com/gridmoot/gridmoot/internal/support/input"
)

// Community is what a newcomer's scenario must share with a running community. It tells nothing of the members.
type Community struct {
	// Start is a date from which the newcomer's scenario must hold the days.
	Start     string `json:"start"`
	Timezone  string `json:"timezone"`
	Step      string `json:"step"`
	LookAhead string `json:"look_ahead"`

	// These are the highest prices so far. They size the daily limit of a newcomer whose scenario has no tariff.
	ImportPerKWh     float64 `json:"import_per_kwh"`
	QuadraticPerKW2H float64 `json:"quadratic_per_kw2h"`
	PeakPerKW        float64 `json:"peak_per_kw"`
}

// CommunityOn describes the scenario's community of so many members, from a day on.
func (s *Scenario) CommunityOn(day, members int) Community {
	return Community{
		Start:        s.Calendar.Date(day),
		Timezone:     s.origin.top.text("timezone"),
		Step:         FormatDuration(s.Calendar.Step()),
		LookAhead:    FormatDuration(s.LookAhead),
		ImportPerKWh: s.Tariff.DearestPrice(),
		// One member meets the quadratic price of all who do alike.
		QuadraticPerKW2H: slices.Max(s.Tariff.Quadratic) * float64(max(1, members)),
		PeakPerKW:        s.Tariff.PeakPerKW,
	}
}

// Check reports a value that no scenario can have.
func (c Community) Check() error {
	empty := &File{root: literal(mapping{}, 1), data: newDataFiles()}
	joined, err := empty.Joining(c)
	if err != nil {
		return err
	}
	_, err = joined.Build(Variant{AllowNoMembers: true})
	return err
}

// Joining is a newcomer's file with the community's slots. That file needs only its members, and their weather.
func (f *File) Joining(c Community) (*File, error) {
	root := resolve(f.root)
	if root.Kind != yaml.MappingNode {
		return f, nil // Build says what is wrong with it
	}
	zone := peek(root, "timezone")
	if zone != "" && zone != c.Timezone {
		return nil, input.Errorf(f.path, root.Content[max(0, indexOfText(root, "timezone"))].Line,
			"the timezone is %s, and the community's is %s; clock times must be in that one", zone, c.Timezone)
	}

	shared := mapping{{"timezone", c.Timezone}, {"step", c.Step}, {"look_ahead", c.LookAhead}}
	if !f.holdsDate(c.Start) {
		// The agent adds the other days as they come.
		shared = append(shared, pair{"start", c.Start}, pair{"days", 1})
	}
	tariff := mapping{
		{"import_per_kwh", c.ImportPerKWh},
		{"quadratic_per_kw2h", c.QuadraticPerKW2H},
		{"peak_per_kw", c.PeakPerKW},
	}
	for _, usual := range (mapping{{"version", latestVersion}, {"tariff", tariff}}) {
		if !holdsText(root, usual.key) {
			shared = append(shared, usual)
		}
	}

	joined := literal(shared, 1)
	for i := 0; i < len(root.Content); i += 2 {
		isShared := slices.ContainsFunc(shared, func(p pair) bool { return p.key == root.Content[i].Value })
		if !isShared {
			joined.Content = append(joined.Content, root.Content[i], root.Content[i+1])
		}
	}
	return &File{path: f.path, root: joined, data: f.data}, nil
}

// holdsDate tells whether the file's own days include a date.
func (f *File) holdsDate(date string) bool {
	start, startErr := time.Parse(time.DateOnly, peek(f.root, "start"))
	wanted, wantedErr := time.Parse(time.DateOnly, date)
	days, _ := strconv.Atoi(cmp.Or(peek(f.root, "days"), "1")) // a count that cannot be read holds no date
	return startErr == nil && wantedErr == nil && !wanted.Before(start) && wanted.Before(start.AddDate(0, 0, days))
}
