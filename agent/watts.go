package agent

func abs(watts int64) int64 {
	return max(watts, -watts)
}
