package qp

import (
	"math"
	"testing"
	"time"
)

// houseLike has the shape of a Minergie house's day: a thermal network of 8 modes with two rooms, a tank, and
// two jobs of an hour that may start in half of the day.
func houseLike() *Problem {
	const slots, modes, jobs, jobSlots = 96, 8, 2, 4
	p := &Problem{}
	var decays []float64
	rooms := make([][]float64, 2)
	for k := range modes {
		decays = append(decays, 1-math.Pow(0.5, float64(k+1)))
		rooms[0] = append(rooms[0], 0.01)
		rooms[1] = append(rooms[1], 0.002*float64(k+1))
	}

	heating := p.NewLags(0, decays, rooms)
	draws := make([][]Term, slots)
	for slot, tank := range addStore(p, slots) {
		pump := p.Drive(heating, 0, 1.5, 3)
		for room := range rooms {
			p.SetBounds(p.Read(heating, room, 0), 0, 4)
		}
		draws[slot] = []Term{{Var: pump, Coef: 1}, {Var: tank, Coef: 1}}
	}

	for range jobs {
		remainder := p.Define(0, 1)
		for slot := slots / 4; slot < slots*3/4; slot++ {
			share := p.Share(slot, slots/2)
			remainder = p.Define(slot, 0, Term{Var: remainder, Coef: 1}, Term{Var: share, Coef: -1})
			for ahead := range jobSlots {
				draws[slot+ahead] = append(draws[slot+ahead], Term{Var: share, Coef: 2})
			}
		}
		p.SetBounds(remainder, 0, 1)
	}
	for slot, terms := range draws {
		p.Quad[p.Define(slot, -3, terms...)] = 1
	}
	return p
}

// multiplyAdds counts those of one iteration, as kernel/eliminate.go states them. It takes the front as
// symmetric, so an update of it costs half its entries.
func (s *Solver) multiplyAdds() float64 {
	const (
		sweeps         = 4 // two solves, each backward and forward
		eachInequality = 25
	)
	count := float64(eachInequality * s.inequalities())
	for _, width := range s.tape.widths {
		count += float64(width*width/2 + sweeps*width)
	}

	for _, e := range s.tape.entries {
		if e.node == none {
			continue
		}
		width := s.tape.widths[e.stage]
		start := e.c
		if e.kind.isDecision() {
			start = e.b
		}
		var used int32
		for _, value := range s.tape.sweep.Vectors[start:][:width] {
			if value != 0 {
				used++
			}
		}

		if e.kind.isDecision() {
			count += float64(width*width/2 + used*width + sweeps*(width+used))
		} else {
			count += float64(used*used/2 + sweeps*used)
		}
	}
	return count
}

// cyclesPerNanosecond times a chain of multiplications, each of which takes 3 cycles on amd64.
func cyclesPerNanosecond(seed uint64) float64 {
	const length, cyclesEach = 50_000_000, 3
	start := time.Now()
	for range length {
		seed *= seed
	}
	elapsed := time.Since(start)
	chainEnd = seed
	return length * cyclesEach / float64(elapsed.Nanoseconds())
}

// chainEnd keeps the compiler from dropping that chain.
var chainEnd uint64

// BenchmarkIteration holds one iteration against its floor: the time of its multiply-adds alone, at the 8 a cycle
// that AVX2 allows.
func BenchmarkIteration(b *testing.B) {
	const multiplyAddsPerCycle = 8
	// A solve is started again long before it has converged.
	const iterationsPerSolve = 6

	p := houseLike()
	solver := Solver{mode: cold}
	b.ReportAllocs()
	for i := 0; i < b.N; i++ {
		if i%iterationsPerSolve == 0 {
			b.StopTimer()
			solver.chooseStartPoint(p, nil)
			if err := solver.load(p); err != nil {
				b.Fatal(err)
			}
			solver.startCold(p)
			solver.gap = solver.Advance(0, 0)
			b.StartTimer()
		}
		solver.iterate()
	}
	b.StopTimer()

	gigahertz := cyclesPerNanosecond(uint64(b.N) | 1)
	b.ReportMetric(gigahertz, "GHz")
	b.ReportMetric(solver.multiplyAdds(), "multiply-adds")
	b.ReportMetric(solver.multiplyAdds()/multiplyAddsPerCycle/gigahertz, "floor-ns")
}
