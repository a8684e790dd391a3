package qp

import "math"

// A sweep's work grows with the square of the registers that are in use, so each term takes the
// route that needs the fewest. Most defined variables collect their terms in one register of their own.

// route is how a term reaches the variable that it is part of.
type route uint8

const (
	// A pushed term is added to the variable's register, at its parent's step.
	pushed route = iota
	// An inherited term is the parent's own register, which decays by the coefficient
	// and goes on as the variable's. So a store needs one register for all its levels.
	inherited
	// An inlined term is a defined variable of the same stage. The variable reads what that one reads.
	inlined
	// A held term is read from a register that keeps the parent for its many later users, such as a peak.
	held
)

// usage is how a variable is used, and how it gets its own terms.
type usage struct {
	// These count only users in later stages.
	users    int32
	lastUser int32 // its stage
	// pushCost is the stages for which pushing would occupy those users' registers,
	// each shared with the user's other terms.
	pushCost float32

	isHeld bool
	// pushes tells that its step adds to some register.
	pushes bool
	// collects tells that it has a register of its own, and readsOthers that it is more than that register.
	collects, readsOthers bool

	// heirLink is the link of the entry heir that inherits its register. heir is 0 if there
	// is none, since the first entry has no terms.
	heir, heirLink int32
	// nextOpening goes on with the list that starts in tape.opening.
	nextOpening int32
}

// chooseRoutes gives each link its route, and lists the entries that need a new register.
func (t *tape) chooseRoutes(stages int) {
	t.opening = resize(t.opening, stages)
	for stage := range t.opening {
		t.opening[stage] = none
	}

	for i := range t.entries {
		t.countUses(&t.entries[i])
	}
	for i := range t.entries {
		e := &t.entries[i]
		e.isHeld = e.users > 1 && e.pushCost > float32(e.lastUser-e.stage)
		e.pushes = e.isHeld
		if e.kind == defined {
			t.routeLinks(int32(i))
		}
	}
}

// countUses adds an entry to the usage of its parents in earlier stages.
func (t *tape) countUses(e *entry) {
	links := t.linksOf(e)
	for i := range links {
		parent := &t.entries[links[i].parent]
		if parent.stage < e.stage {
			parent.users++
			parent.lastUser = e.stage
			parent.pushCost += float32(e.stage-parent.stage) / float32(len(links))
		}
	}
}

func (t *tape) routeLinks(index int32) {
	e := &t.entries[index]
	links := t.linksOf(e)

	// The register is needed from the stage of the earliest pushed term. If that term
	// is alone in its stage, its own register may do.
	firstStage := int32(math.MaxInt32)
	alone := none
	for k := range links {
		parent := &t.entries[links[k].parent]
		switch {
		case parent.stage == e.stage && !parent.kind.isDecision():
			links[k].route = inlined
			e.readsOthers = true
		case parent.stage < e.stage && parent.isHeld:
			links[k].route = held
			e.readsOthers = true
		case parent.stage < firstStage:
			firstStage = parent.stage
			alone = k
		case parent.stage == firstStage:
			alone = none
		}
	}

	e.collects = firstStage <= e.stage
	switch {
	case alone != none && t.entries[links[alone].parent].canBequeath():
		parent := &t.entries[links[alone].parent]
		parent.heir = index
		parent.heirLink = e.firstLink + int32(alone)
		links[alone].route = inherited
	case e.collects:
		e.nextOpening = t.opening[firstStage]
		t.opening[firstStage] = index
	}

	for k := range links {
		if links[k].route == pushed {
			t.entries[links[k].parent].pushes = true
		}
	}
}

// canBequeath tells a variable that is just its own register, and that only one later variable needs.
func (u *usage) canBequeath() bool {
	return u.collects && !u.readsOthers && u.users == 1
}
