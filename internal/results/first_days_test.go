package results

import "testing"

func TestFirstDaysDropDaysBeforeTheyDropMembers(t *testing.T) {
	tests := []struct {
		maxSlots    int
		wantDays    int
		wantMembers int
	}{
		{maxSlots: 4 * slotsPerDay, wantDays: 2, wantMembers: 2},
		{maxSlots: 4*slotsPerDay - 1, wantDays: 1, wantMembers: 2},
		{maxSlots: 2*slotsPerDay - 1, wantDays: 1, wantMembers: 1},
	}
	for _, test := range tests {
		kept := newFirstDays(homeAndFarm(), test.maxSlots)
		kept.add(livedDay(0).Cooperative(), homeAndFarm().Members)
		kept.add(livedDay(1).Cooperative(), homeAndFarm().Members)

		if len(kept.Plan) != test.wantDays || len(kept.Actual) != test.wantDays {
			t.Errorf("%d slots hold %d days, want %d", test.maxSlots, len(kept.Plan), test.wantDays)
		}
		if len(kept.Plan[0]) != test.wantMembers || len(kept.Actual[0]) != test.wantMembers {
			t.Errorf("%d slots hold %d members, want %d", test.maxSlots, len(kept.Plan[0]), test.wantMembers)
		}
	}
}
