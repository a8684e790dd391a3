package consensus

import "math"

// This is what the coordinator makes of the surveys.

// weighOnNetwork gives a round's sum its overload. A survey among the rounds of ADMM also corrects the limits.
func (p *pass) weighOnNetwork(sum Report) Report {
	w := p.watch
	stage := p.signal.Stage
	switch {
	case w == nil || stage == Turn || stage == Reach || stage == Survey:
		return sum
	case stage == Compare || (stage == Begin && p.cost.terms.Protocol == Turns):
		return w.measured(sum)
	}

	// A member that misses one round is soon back, and its power would then count twice.
	hasJustLostMember := sum.Count < w.surveyed && sum.Count != w.answered
	w.answered = sum.Count
	if p.signal.network.asksSurvey && sum.Count > 0 && !hasJustLostMember {
		sum = p.correctLimits(sum)
	}
	if sum.Count != w.surveyed {
		w.untilSurvey = 0
	}
	return w.estimated(sum)
}

// correctLimits fits the limits to a survey, and carries the bound and the best plans over to them.
func (p *pass) correctLimits(sum Report) Report {
	w := p.watch
	hasBest := p.best.Count > 0
	if !hasBest {
		// The best plans' sums go by the order of the limits, so none is dropped once there are any.
		w.dropIdleLimits(w.survey(sum))
	}
	if !w.holds(sum) {
		p.bound = math.Inf(-1)
	}

	boundOfMembers := p.bound + w.boundTerm()
	sum = w.correct(sum)
	p.bound = boundOfMembers - w.boundTerm()

	if hasBest && p.best.Buses == nil {
		p.keep(w.estimated(withNewLimits(p.best, sum)))
	}
	return sum
}

// withNewLimits extends the sums of an earlier plan. Its levels at limits that have since begun to travel are not
// known, and are taken to be as bad as those of the survey that called for them.
func withNewLimits(earlier, surveyed Report) Report {
	var extended Report
	extended.Add(earlier)
	for i := len(extended.Limits); i < len(surveyed.Limits); i++ {
		extended.Limits = append(extended.Limits, surveyed.Limits[i])
	}
	return extended
}

// mostSurveys bounds the rounds of the stage Survey.
const mostSurveys = 4

// surveyOrGoOn follows the protocol's own rounds. Those of ADMM know their best plan only by its sums.
func (a *agenda) surveyOrGoOn() Signal {
	if a.watch == nil || a.cost.terms.Protocol == Turns {
		return a.afterProtocol()
	}
	a.surveys++
	return Signal{Stage: Survey}
}

// closeSurvey puts the best plan through the AC flow. If that shows a miss that the sums did not, the
// rounds of ADMM go on, because turns would mend it at a higher cost.
func (a *agenda) closeSurvey(sum Report) (total Report, next Signal) {
	mayRepeat := a.surveys < mostSurveys
	isWhole := sum.Count == a.best.Count
	switch {
	case a.best.Count == 0:
		return a.best, a.afterProtocol()
	case sum.Count < a.best.Count && mayRepeat:
		return a.best, a.surveyOrGoOn()
	}

	best := a.best
	best.Buses = sum.Buses
	if isWhole {
		best = a.correctLimits(best)
	}
	best = a.watch.measured(best)
	a.keep(best)

	needsRounds := a.lessLightOverload(best).overload > 0
	if needsRounds && isWhole && mayRepeat && a.withheld != nil {
		return best, *a.withheld
	}
	return best, a.afterProtocol()
}

// lightOverloadShare is the part of the cost that an overload's energy may be worth, to be left to the turns.
const lightOverloadShare = 0.001

// lessLightOverload leaves out an overload that a few turns can mend for little. Among a large community's many
// limits, one or another swings over in every round, and its rounds are dear.
func (p *pass) lessLightOverload(sum Report) Report {
	if sum.overload == 0 || !p.cost.terms.isLarge() {
		return sum
	}
	worth := mul(mul(sum.overload, p.cost.terms.Hours), p.cost.priceScale(sum))
	if worth <= mul(lightOverloadShare, p.gapScale(sum)) {
		sum.overload = 0
	}
	return sum
}
