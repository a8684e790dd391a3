package chain

// Documents go to the chain in batches, so that each transaction stays within the gas and the size that geth's
// development chain takes. A weight says how much of a transaction something takes up.
const (
	// maxBatchWeight is what one transaction holds on a day of up to referenceSlots slots.
	maxBatchWeight = 102
	referenceSlots = 96

	// SignedProfileWeight is that of a baseline or a statement, and NoteWeight is added for each note in it.
	SignedProfileWeight = 3
	NoteWeight          = 9
	// RecordWeight is that of a member's bill, and TransferWeight is added for each note that was applied to it.
	RecordWeight   = 1
	TransferWeight = 1
)

// BatchCapacity is the weight that one transaction holds. A day with more slots has longer profiles, so fewer fit.
func (t Terms) BatchCapacity() int {
	return maxBatchWeight * referenceSlots / max(referenceSlots, int(t.Slots))
}
