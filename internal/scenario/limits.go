package scenario

// A scenario beyond these limits is refused at once. They lie far above real use, and
// keep a mistaken file from taking all memory or time.
const (
	MaxMembers = 200_000
	MaxDays    = 3700 // ten years and a little

	maxDevices   = 1000 // of a member; also its terms, and the cars of a car park
	maxParts     = 100  // nodes, states, or parts of one kind in a hub
	maxWindows   = 1000
	maxEvents    = 1000
	maxNameBytes = 200

	maxDepth  = 40
	maxValues = 200_000_000 // with aliases written out
)

// A start that overrules the file's, and lies outside these years, is taken for a typing error.
const (
	FirstYear = 1970
	LastYear  = 2200
)

// MaxKW keeps a member's watts inside the 32 bits that the contracts give them.
const MaxKW = 2e6
