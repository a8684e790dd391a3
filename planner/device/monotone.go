package device

import "github.com/gridmoot/gridmoot/planner"

// Upper tells whether a device can follow any profile that lies between two of its
// plans. That holds when more power never lowers a state. If so, it gives the
// device with which to plan the higher one, which can also follow likely.
func Upper(d planner.Device, likelyKW planner.Series) (planner.Device, bool) {
	linear := func(s *Storage) bool {
		s.likelyKW = likelyKW
		return s.MinChargeKW == 0 && !s.LocalOnly
	}
	switch d := d.(type) {
	case *WaterHeater, *HeatPump:
		return d, true
	case *Generator:
		return d, d.Curtailable
	case *Battery:
		upper := *d
		return &upper, linear(&upper.Storage)
	case *Kinetic:
		upper := *d
		return &upper, linear(&upper.Storage)
	case *EV:
		upper := *d
		return &upper, linear(&upper.Storage)
	}
	return nil, false
}
