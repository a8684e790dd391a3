//go:build !amd64 || purego

package kernel

const useAVX = false

// These let the calls compile. None of them is ever made.

func factoriseAVX(*Sweep, []Step, int, []float64)                    {}
func solveBackwardAVX(*Sweep, []Step, int, []float64)                {}
func solveForwardAVX(*Sweep, []Step, int, []float64)                 {}
func pullBackAVX(*Sweep, []Step, int, []float64)                     {}
func addScaledAVX(_, _ []float64, _ float64)                         {}
func addProductsAVX(_, _, _ []float64)                               {}
func addDotAVX(float64, []float64, []float64) (sum float64)          { return sum }
func addOuterAVX([]float64, int, []float64, []float64)               {}
func decayFrontAVX([]float64, int, []float64)                        {}
func weighBoundsAVX([]Bounds, []float64, []float64, []float64)       {}
func weighPenaltiesAVX([]Penalties, []float64, []float64, []float64) {}
func correctBoundsAVX([]Bounds, float64, []float64)                  {}
func correctPenaltiesAVX([]Penalties, float64, []float64)            {}
func followBoundsAVX([]Bounds, []float64, *Course)                   {}
func followPenaltiesAVX([]Penalties, []float64, *Course)             {}
func advanceBoundsAVX([]Bounds, float64, float64, *Vector)           {}
func advancePenaltiesAVX([]Penalties, float64, float64, *Vector)     {}
