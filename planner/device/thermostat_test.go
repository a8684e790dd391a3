package device

import (
	"testing"

	"github.com/gridmoot/gridmoot/planner"
)

func TestTanksThermostatHoldsItsReserveAndNoMore(t *testing.T) {
	tank := newTank(0)
	tank.ReserveK = 5

	near(t, "the power at the reserve", ThermostatKW(tank, planner.State{45}, hour(0), 0, 0), 0)
	near(t, "the power 2 K under it", ThermostatKW(tank, planner.State{43}, hour(0), 0, 0), 0.2)
	near(t, "the power within a slot", ThermostatKW(tank, planner.State{43}, half(0, 1), 0.7, 0), 0.7)
}

func TestThermostatsSpreadTheirLastRefill(t *testing.T) {
	tank := newTank(0)
	tank.FinalC = 65
	near(t, "the tank at noon", ThermostatKW(tank, planner.State{45}, hour(12), 0, 0), 0)
	near(t, "the tank with 20 K and 8 hours to go", ThermostatKW(tank, planner.State{45}, hour(16), 0, 0), 0.25)

	battery := newBattery(lossy(), 2)
	battery.FinalKWh = 6
	near(t, "the battery at noon", ThermostatKW(battery, planner.State{2}, hour(12), 0, 0), 0)
	near(t, "the battery with 4 kWh and 4 hours to go", ThermostatKW(battery, planner.State{2}, hour(20), 0, 0), 1.25)
}

func TestATankThatEndsColdOwesItsRefill(t *testing.T) {
	tank := newTank(0)
	tank.FinalC = 65

	near(t, "the refill at the end", tank.Step(planner.State{45}, hour(lastHour), 0).RefillKWh, 2)
	near(t, "the refill before it", tank.Step(planner.State{45}, hour(0), 0).RefillKWh, 0)
}
