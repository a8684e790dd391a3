package step

import (
	"encoding/json"
	"errors"
	"fmt"
	"strconv"
	"strings"

	"github.com/tidwall/gjson"

	"github.com/gridmoot/gridmoot/internal/support/input"
	"github.com/gridmoot/gridmoot/sim/control"
)

// How the two kinds of line look, for messages.
const (
	setExample   = `{"set": {"MEMBER": {"DEVICE": KW}}}`
	resetExample = `{"reset": {"seed": 1}}`
)

// request is one line from the controller. It asks for a slot to be lived, unless reset is set.
type request struct {
	set   control.Setpoints
	reset *reset
}

// reset asks for the run to start again. What it does not give is nil or empty.
type reset struct {
	seed *int64
	out  string
}

// parseRequest is strict, because a misspelt key would otherwise leave a device to its thermostat unnoticed.
func parseRequest(line string) (request, error) {
	line = strings.TrimSpace(strings.TrimPrefix(line, "\uFEFF"))
	if line == "" {
		return request{}, errors.New("the line is empty; send {} to set nothing")
	}
	if err := json.Unmarshal([]byte(line), new(json.RawMessage)); err != nil {
		return request{}, fmt.Errorf("the line is not JSON: %w", err)
	}

	var r request
	err := eachEntry(gjson.Parse(line), "the line", setExample, func(key string, value gjson.Result) error {
		var err error
		switch key {
		case "set":
			r.set, err = parseSet(value)
		case "reset":
			r.reset, err = parseReset(value)
		default:
			err = fmt.Errorf("unknown key %q; a line is %s or %s", input.Clip(key), setExample, resetExample)
		}
		return err
	})
	if err == nil && r.set != nil && r.reset != nil {
		err = errors.New("a line has either set or reset, and not both")
	}
	return r, err
}

func parseSet(members gjson.Result) (control.Setpoints, error) {
	set := control.Setpoints{}
	err := eachEntry(members, "set", setExample, func(member string, devices gjson.Result) error {
		powersKW := map[string]float64{}
		set[member] = powersKW

		return eachEntry(devices, "each member", setExample, func(device string, kW gjson.Result) error {
			if kW.Type != gjson.Number {
				return fmt.Errorf("the set-point of %q in %q must be a number of kW, not %s",
					input.Clip(device), input.Clip(member), input.Clip(kW.Raw))
			}
			powersKW[device] = kW.Num
			return nil
		})
	})
	return set, err
}

func parseReset(keys gjson.Result) (*reset, error) {
	r := &reset{}
	err := eachEntry(keys, "reset", resetExample, func(key string, value gjson.Result) error {
		switch key {
		case "seed":
			// Some languages write every number with a point.
			seed, err := strconv.ParseInt(strings.TrimSuffix(value.Raw, ".0"), 10, 64)
			if err != nil {
				return fmt.Errorf("seed must be a whole number of 64 bits, not %s", input.Clip(value.Raw))
			}
			r.seed = &seed
		case "out":
			if value.Type != gjson.String || value.Str == "" {
				return fmt.Errorf("out must name a folder, not %s", input.Clip(value.Raw))
			}
			r.out = value.Str
		default:
			return fmt.Errorf("unknown key %q in reset, which takes seed and out", input.Clip(key))
		}
		return nil
	})
	return r, err
}

// eachEntry visits an object's entries up to the first error. what names the object, and example shows one.
func eachEntry(object gjson.Result, what, example string, visit func(key string, value gjson.Result) error) error {
	if !object.IsObject() {
		return fmt.Errorf("%s must be an object, as in %s, not %s", what, example, input.Clip(object.Raw))
	}

	seen := map[string]bool{}
	for key, value := range object.ForEach {
		if seen[key.Str] {
			return fmt.Errorf("the key %q is given twice", input.Clip(key.Str))
		}
		seen[key.Str] = true
		if err := visit(key.Str, value); err != nil {
			return err
		}
	}
	return nil
}
