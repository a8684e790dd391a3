//go:build !purego

package kernel

import "golang.org/x/sys/cpu"

// useAVX chooses between the two versions of each loop. Only tests change it.
var useAVX = cpu.X86.HasAVX2 && cpu.X86.HasFMA && cpu.X86.HasBMI1

// These do what the Go functions of the same names do. They check no bounds.

//go:noescape
func factoriseAVX(s *Sweep, steps []Step, width int, values []float64)

//go:noescape
func solveBackwardAVX(s *Sweep, steps []Step, width int, values []float64)

//go:noescape
func solveForwardAVX(s *Sweep, steps []Step, width int, values []float64)

//go:noescape
func pullBackAVX(s *Sweep, steps []Step, width int, values []float64)

//go:noescape
func addScaledAVX(to, from []float64, factor float64)

//go:noescape
func addProductsAVX(to, a, b []float64)

//go:noescape
func addDotAVX(start float64, a, b []float64) float64

//go:noescape
func addOuterAVX(front []float64, stride int, column, row []float64)

//go:noescape
func decayFrontAVX(front []float64, stride int, factors []float64)

//go:noescape
func weighBoundsAVX(blocks []Bounds, x, weight, rhs []float64)

//go:noescape
func weighPenaltiesAVX(blocks []Penalties, x, weight, rhs []float64)

//go:noescape
func correctBoundsAVX(blocks []Bounds, mu float64, rhs []float64)

//go:noescape
func correctPenaltiesAVX(blocks []Penalties, mu float64, rhs []float64)

//go:noescape
func followBoundsAVX(blocks []Bounds, step []float64, course *Course)

//go:noescape
func followPenaltiesAVX(blocks []Penalties, step []float64, course *Course)

//go:noescape
func advanceBoundsAVX(blocks []Bounds, primal, dual float64, gap *Vector)

//go:noescape
func advancePenaltiesAVX(blocks []Penalties, primal, dual float64, gap *Vector)
