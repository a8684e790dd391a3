package study

import (
	"math"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/gridmoot/gridmoot/internal/results/chart"
	"github.com/gridmoot/gridmoot/internal/results/report"
)

// estimate is a sample's mean, with the half-width of its 95% confidence interval.
type estimate struct {
	mean   float64
	spread float64
	// isSingle tells a sample of one value, whose spread of 0 says nothing.
	isSingle bool
}

// estimateMean uses Student's t distribution. A sample of one value has no spread.
func estimateMean(sample []float64) estimate {
	// A 95% interval leaves out 2.5% on each side.
	const upperQuantile = 0.975

	e := estimate{mean: stat.Mean(sample, nil), isSingle: len(sample) == 1}
	if !e.isSingle {
		n := float64(len(sample))
		t := distuv.StudentsT{Sigma: 1, Nu: n - 1}.Quantile(upperQuantile)
		e.spread = t * stat.StdDev(sample, nil) / math.Sqrt(n)
	}
	return e
}

func (e estimate) format(decimals int) string {
	if e.isSingle {
		return report.Fixed(e.mean, decimals)
	}
	return report.Fixed(e.mean, decimals) + " ± " + report.Fixed(e.spread, decimals)
}

// appendTo makes the estimate a line's next point.
func (e estimate) appendTo(line *chart.Line) {
	line.Y = append(line.Y, e.mean)
	line.Spread = append(line.Spread, e.spread)
}
