package physics

// UnpricedMisses counts the missed targets that no figure of money or comfort holds. A controller could seem to gain
// by them.
type UnpricedMisses struct {
	// Sum adds up the worst miss of each target in each slot, each in its own unit.
	Sum float64
	// latest are those of the last slot that had any.
	latest []Miss
}

func (u *UnpricedMisses) add(miss Miss) {
	if len(u.In(miss.Slot)) == 0 {
		u.latest = u.latest[:0]
	}

	for i := range u.latest {
		known := &u.latest[i]
		if known.Device == miss.Device && known.Limit == miss.Limit {
			u.Sum += max(0, miss.By-known.By)
			known.By = max(known.By, miss.By)
			return
		}
	}
	u.Sum += miss.By
	u.latest = append(u.latest, miss)
}

// In gives those of the slot that has just been lived.
func (u *UnpricedMisses) In(slot int) []Miss {
	if len(u.latest) == 0 || u.latest[0].Slot != slot {
		return nil
	}
	return u.latest
}
