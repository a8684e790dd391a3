package planner

// A search works on points, which have a value for each variable. This file turns plans into points, and back.

// adopt makes a search's point the last plan, with its choices and minimum powers fixed.
func (p *Problem) adopt(x []float64) {
	p.Reopen()
	p.fixChoicesAs(x)
	p.fixMinimumsAs(x)
	p.solution.SetPoint(x[:p.qp.Len()])
	p.settled = true
}

func (p *Problem) fixChoicesAs(x []float64) {
	for i := range p.model.choices {
		c := &p.model.choices[i]
		p.take(c, c.likeliest(x))
	}
}

func (p *Problem) fixMinimumsAs(x []float64) {
	for _, minimum := range p.model.minimums {
		p.switchMinimum(minimum, minimum.isOn(x))
	}
}

// decisionsOf is a point from which a schedule's whole-number decisions can be read.
func (p *Problem) decisionsOf(plan Schedule) []float64 {
	x := make([]float64, p.qp.Len())
	for _, draws := range p.model.draws {
		for _, draw := range draws {
			x[draw.Var] = plan[draw.row][draw.column] / draw.Coef
		}
	}
	for _, i := range p.model.inferences {
		x[i.v] = i.value(plan[i.device][i.column])
	}
	for _, c := range p.model.choices {
		for _, share := range c.shares {
			x[share] = 0
		}
		x[c.shares[c.plannedOption(plan)]] = 1
	}
	netKW := p.building.Net(plan)
	for slot, net := range p.net {
		x[net] = netKW[slot]
	}
	return x
}

// follow fixes the decisions as they are at a whole point, and solves. A pair is fixed only where
// it would be broken otherwise, so that a store stays free to turn round at the next price.
func (p *Problem) follow(x []float64) error {
	p.fixChoicesAs(x)
	p.fixMinimumsAs(x)
	for {
		if err := p.solve(); err != nil {
			return err
		}
		if !p.breaksAnyPair(len(p.net)) {
			return nil
		}
		for _, pair := range p.model.pairs {
			if pair.brokenBy(p.solution.X) {
				p.switchPair(pair, x[pair.a] > offShare*pair.aMax)
			}
		}
	}
}
