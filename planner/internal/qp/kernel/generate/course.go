package main

import (
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// course holds a kernel.Course in registers, by the names of its fields.
type course struct {
	pointer reg.Register
	fields  map[string]vector
}

var courseFields = []string{"primalFall", "dualFall", "primalChange", "dualChange", "jointChange"}

func loadCourse() course {
	c := course{pointer: integerParameter("course"), fields: map[string]vector{}}
	for _, name := range courseFields {
		c.fields[name] = load(field(c.pointer, "Course_"+name))
	}
	return c
}

func (c course) store() {
	for _, name := range courseFields {
		store(field(c.pointer, "Course_"+name), c.fields[name])
	}
}

func (c course) add(slack operand.Mem, slackStep vector, dual operand.Mem, dualStep vector) {
	lower(c.fields["primalFall"], over(slackStep, slack))
	lower(c.fields["dualFall"], over(dualStep, dual))
	addProduct(c.fields["primalChange"], slackStep, dual)
	addProduct(c.fields["dualChange"], dualStep, slack)
	addProduct(c.fields["jointChange"], slackStep, dualStep)
}

func lower(lowest, candidate vector) {
	asm.VMINPD(lowest, candidate, lowest)
}
