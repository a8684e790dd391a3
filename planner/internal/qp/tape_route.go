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

	// heirLink is the link of heir that inherits its register. heir is 0 if there is none,
	// since the first variable has no terms.
	heir     Var
	heirLink int32
	// nextOpening goes on with the list that starts in tape.opening.
	nextOpening Var
}

// chooseRoutes gives each link its route, and lists the variables that need a new register.
func (t *tape) chooseRoutes(p *Problem) {
	t.opening = resize(t.opening, p.stages())
	for stage := range t.opening {
		t.opening[stage] = none
	}

	for _, v := range t.moving {
		t.countUses(p, v)
	}
	for _, v := range t.moving {
		e := &t.entries[v]
		e.isHeld = e.users > 1 && e.pushCost > float32(e.lastUser-p.stage[v])
		e.pushes = e.isHeld
		e.readsOthers = p.kind[v] == reading
		if e.firstLink < e.endLink {
			t.routeLinks(p, v)
		}
	}
}

// countUses adds a variable to the usage of its parents in earlier stages.
func (t *tape) countUses(p *Problem, v Var) {
	stage := p.stage[v]
	links := t.linksOf(&t.entries[v])
	for _, l := range links {
		wait := stage - p.stage[l.parent]
		if wait > 0 {
			parent := &t.entries[l.parent]
			parent.users++
			parent.lastUser = stage
			parent.pushCost += float32(wait) / float32(len(links))
		}
	}
}

func (t *tape) routeLinks(p *Problem, v Var) {
	e := &t.entries[v]
	stage := p.stage[v]

	// The register is needed from the stage of the earliest pushed term. If that term
	// is alone in its stage, its own register may do.
	firstStage := int32(math.MaxInt32)
	alone := int32(none)
	for k := e.firstLink; k < e.endLink; k++ {
		l := &t.links[k]
		parentStage := p.stage[l.parent]
		switch {
		case parentStage == stage && !p.IsDecision(l.parent):
			l.route = inlined
			e.readsOthers = true
		case parentStage < stage && t.entries[l.parent].isHeld:
			l.route = held
			e.readsOthers = true
		case parentStage < firstStage:
			firstStage = parentStage
			alone = k
		case parentStage == firstStage:
			alone = none
		}
	}

	e.collects = firstStage <= stage
	switch {
	case alone != none && t.canBequeath(t.links[alone].parent):
		parent := &t.entries[t.links[alone].parent]
		parent.heir = v
		parent.heirLink = alone
		t.links[alone].route = inherited
	case e.collects:
		e.nextOpening = t.opening[firstStage]
		t.opening[firstStage] = v
	}

	for _, l := range t.linksOf(e) {
		if l.route == pushed {
			t.entries[l.parent].pushes = true
		}
	}
}

// canBequeath tells a variable that is just its own register, and that only one later variable needs.
func (t *tape) canBequeath(v Var) bool {
	e := &t.entries[v]
	return e.collects && !e.readsOthers && e.users == 1
}
