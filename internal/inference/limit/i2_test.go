package limit

import (
	"fmt"
	"math"
	"testing"

	"github.com/cointgrid/cointgrid/internal/reference"
)

// The 95% points are those of the study omtzigt2003/i2-critical-values, by trends and s. It
// has other random numbers than the table, and one long sample in place of a response surface.
func TestI2MeetsALongSample(t *testing.T) {
	const replications = 10000
	for i, points := range [][]float64{
		{20.03, 12.44},
		{48.89, 35.24, 26.21},
		{89.78, 70.10, 54.08, 42.88},
		{141.71, 116.38, 94.79, 77.30, 63.96},
		{207.32, 175.17, 146.91, 123.21, 103.99, 88.67},
		{283.64, 245.26, 211.39, 181.99, 156.11, 135.03, 118.46},
	} {
		for s, point := range points {
			test := I2Test{Trends: i + 1, I1Trends: s}
			// At T = 2000 the statistic is still up to 0.4% too large, which lowers the p-value.
			d, se := test.Distribution(), math.Sqrt(0.05*0.95/replications)
			if d.Survival(point) > 0.05+3.5*se || d.Survival(point/1.004) < 0.05-3.5*se {
				t.Errorf("%+v: the p-value of %v is %v", test, point, d.Survival(point))
			}
		}
	}
}

// S(r, s) falls with s, for it is a sum of positive terms.
func TestI2IsOrdered(t *testing.T) {
	for trends := 1; trends <= 6; trends++ {
		for s := range trends {
			d := I2Test{Trends: trends, I1Trends: s}.Distribution()
			next := I2Test{Trends: trends, I1Trends: s + 1}.Distribution()
			for _, p := range []float64{0.001, 0.03, 0.5, 0.93, 0.999} {
				what := fmt.Sprint(trends, " trends and s = ", s, " at ", p)
				reference.Near(t, what, d.CDF(d.Quantile(p)), p, 1e-9)
				if d.Quantile(p) <= next.Quantile(p) {
					t.Errorf("%s: the quantile is out of order", what)
				}
			}
		}
	}
	if (I2Test{Trends: 7}).Distribution() != nil {
		t.Error("there is a limit beyond the table")
	}
}
