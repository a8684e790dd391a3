package testnet

import (
	"errors"
	"fmt"
	"path/filepath"

	"github.com/gridmoot/gridmoot/internal/scenario"
	"github.com/gridmoot/gridmoot/internal/support/input"
)

// writeScenario stores a scenario with only some of its members, so that no folder learns of another's building. It
// also copies the data files that those members and the tariff use.
func (f *Folder) writeScenario(s *scenario.Scenario, members []scenario.Member) error {
	var copyErrs error
	copyOf := map[string]string{}
	relocate := func(path string) string {
		if copyOf[path] == "" {
			// The number keeps files of the same name apart.
			copyOf[path] = fmt.Sprintf("data/%d-%s", len(copyOf)+1, filepath.Base(path))
			copyErrs = errors.Join(copyErrs, f.copyIn(path, copyOf[path]))
		}
		return copyOf[path]
	}

	text, err := s.Write(members, relocate)
	return errors.Join(copyErrs, err, f.write(scenarioFile, text, fileMode))
}

// addSeats seats the members on the operator's network, if it has one. Those that have a seat keep it.
func (f *Folder) addSeats(members []scenario.Member) error {
	text, err := scenario.AddSeats(f.Path(scenarioFile), members)
	if err != nil || text == nil {
		return err
	}
	return f.write(scenarioFile, text, fileMode)
}

func (f *Folder) copyIn(path, name string) error {
	data, err := input.ReadFile(path)
	if err != nil {
		return err
	}
	return f.write(name, data, fileMode)
}
