// Package qp solves convex quadratic programmes that unfold in time.
//
// A [Problem] is a list of variables. Each is either a decision or an affine
// function of earlier variables, so a state equation and a constraint row are
// both "defined" variables. Any variable may have bounds, a linear cost, a
// diagonal quadratic cost and penalties for passing a threshold:
//
//	minimise   Σ cost·x + ½·quad·x²  +  Σ linear·v + ½·quadratic·v²
//	subject to lo ≤ x ≤ hi,  v = how far a variable is past a penalty's threshold
//
// The method is Mehrotra's predictor-corrector interior-point method (Nocedal
// and Wright, Numerical Optimization, sections 14.2 and 16.6). Its Newton system
// is factorised in one backward sweep that substitutes defined variables and
// eliminates decisions. Only the variables that link past and future are held
// at any moment, so for a chain in time this is the Riccati recursion and costs
// time linear in the horizon. A problem with no such structure is solved as a
// dense one.
//
// Every start value and tolerance is relative to the variables' ranges and to
// the size of the objective, so a change of units changes no iteration.
package qp
