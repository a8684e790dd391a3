package device

import "github.com/gridmoot/gridmoot/planner"

// Upper tells whether a device can follow any profile that lies between two of its
// plans. That holds when more power never lowers a state. If so, it gives the
// device with which to plan the higher one.
func Upper(d planner.Device) (planner.Device, bool) {
	// Counting a discharge as smaller than it is keeps a store from making room by
	// charging and discharging at once.
	linear := func(s *Storage) bool {
		s.DischargeEfficiency, s.ChargeWear, s.DischargeWear = 1/s.ChargeEfficiency, 0, 0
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
