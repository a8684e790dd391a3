package results

// KeepMembersPower makes the recorder fill Profiles and FirstDays. Call it before the first day. A recorder with a
// folder does so unasked, since a report follows.
func (r *Recorder) KeepMembersPower() {
	profiles := len(r.Community.Members)
	if r.Summary.Tracking != nil {
		profiles *= 2 // as planned and as lived
	}
	r.Profiles = newProfiles(r.Community.Calendar, profiles, maxProfileValues)
	r.FirstDays = newFirstDays(r.Community, maxDeviceSlots)
	r.keepsMembersPower = true
}

// addMembersPower keeps the day of the strategy that the files are about, unless that was left out.
func (r *Recorder) addMembersPower(day Day) {
	outcome := day.Cooperative()
	if r.Summary.Controlled != nil {
		outcome.Plan = nil // An outside controller shows no plan.
	}
	if r.keepsMembersPower && (outcome.Plan != nil || outcome.Lived != nil) {
		r.Profiles.add(outcome)
		r.FirstDays.add(outcome, r.Community.Members)
	}
}
