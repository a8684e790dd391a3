// Package qp solves convex quadratic programmes that unfold in time.
//
// # The problem
//
// A [Problem] is a list of variables x. Each is either a decision or is defined
// as an affine function of earlier variables, so a state equation and a
// constraint row are both defined variables. Any variable may have bounds, a
// linear cost, a quadratic cost, and penalties for passing a threshold:
//
//	minimise    Σᵢ cᵢ·xᵢ + ½·qᵢ·xᵢ²  +  Σₖ αₖ·vₖ + ½·βₖ·vₖ²
//	subject to  xᵢ = bᵢ + Σⱼ aᵢⱼ·xⱼ over j < i    for each defined variable i
//	            loᵢ ≤ xᵢ ≤ hiᵢ                    for each variable i
//	            vₖ = max(0, σₖ·(tₖ − xᵢ))         for each penalty k, on its variable i
//
// The symbols are these fields and arguments:
//
//	c, q     Problem.Cost, Problem.Quad
//	lo, hi   Problem.Lo, Problem.Hi
//	b, a     the constant and the terms given to Problem.Define
//	α, β     Penalty.Linear, Penalty.Quadratic
//	σ, t     Penalty.Side, Penalty.At
//
// # Preconditions
//
// The problem must be convex, so q, α and β must not be negative. The terms of a
// defined variable may name only variables that were added before it. Neither
// condition is checked. A lower bound on the optimum is only sure to be finite
// if every decision has finite bounds.
//
// # The method
//
// [Solver.Solve] uses Mehrotra's predictor-corrector interior-point method
// (Nocedal and Wright, Numerical Optimization, sections 14.2 and 16.6).
//
// Each iteration solves one linear system, the Newton system. It is factorised
// in one sweep backward in time, which holds only a few registers: the sums that
// link past and future, such as a store's level. For a chain in time this is the
// Riccati recursion, and its work grows linearly with the horizon. A problem with
// no such structure is solved as a dense one.
//
// # Scaling
//
// Start values and tolerances are relative to two measures, so a change of units
// changes no iteration. A variable's span is about how far it can move. The
// objective's size is about how much the decisions can change it.
//
// # Where to read
//
//	problem.go    how a problem is built; lags.go adds the modes of a thermal network
//	solver.go     the attempts of a solve, and when they stop
//	tape.go       how the definitions become the steps of a sweep
//	load.go       how bounds and penalties become constraints
//	start.go      the first iterate, cold or warm
//	newton.go     the optimality conditions and the Newton step
//	residual.go   how far an iterate is from those conditions
//	bound.go      a proven lower bound from any solution
//	kernel        the elimination, and the other inner loops
package qp
