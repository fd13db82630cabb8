package nonparametric

// The critical values here are Breitung's, at 1%, 5% and 10%, for independent
// random walks. The studies breitung/table-A.5.1 to A.5.3 simulate them again.

// CriticalValues returns the test's lower 1%, 5% and 10% points, if they are
// tabulated. With the Correlation correction only the 5% point holds.
func (r *RankTest) CriticalValues(variables int) (points [3]float64, ok bool) {
	corrected := r.Correction != Uncorrected
	switch {
	case r.Distance == Kappa && corrected:
		return [3]float64{0.316, 0.364, 0.394}, true
	case r.Distance == Kappa:
		return [3]float64{0.422, 0.552, 0.644}, true
	case r.Distance == Xi && corrected:
		return [3]float64{0.013, 0.019, 0.023}, true
	case r.Distance == Xi:
		return [3]float64{0.024, 0.042, 0.057}, true
	case corrected && variables-2 < len(residualPoints):
		return residualPoints[variables-2], true
	}
	return points, false
}

// UnitRootCriticalValues returns the lower 1%, 5% and 10% points of UnitRoot for
// the nearest tabulated length (100, 250 or 500). Raw series have none.
func (v *VarianceRatio) UnitRootCriticalValues(periods int) (points [3]float64, ok bool) {
	switch {
	case v.Terms == 0:
		return points, false
	case periods < 175:
		return unitRootPoints[v.Terms-1][0], true
	case periods < 375:
		return unitRootPoints[v.Terms-1][1], true
	}
	return unitRootPoints[v.Terms-1][2], true
}

// TrendsCriticalValues returns the upper 1%, 5% and 10% points of Trends, for up
// to eight trends. Raw series have none.
func (v *VarianceRatio) TrendsCriticalValues(q int) (points [3]float64, ok bool) {
	if v.Terms == 0 || q > len(trendsPoints[0]) {
		return points, false
	}
	return trendsPoints[v.Terms-1][q-1], true
}

// residualPoints goes by the number of regressors.
var residualPoints = [...][3]float64{
	{0.014, 0.020, 0.025},
	{0.012, 0.016, 0.020},
	{0.010, 0.014, 0.016},
	{0.009, 0.012, 0.014},
	{0.008, 0.010, 0.012},
	{0.008, 0.009, 0.010},
}

// unitRootPoints goes by deterministic terms and length.
var unitRootPoints = [2][3][3]float64{
	{{0.00551, 0.01004, 0.01435}, {0.00561, 0.01003, 0.01433}, {0.00536, 0.01046, 0.01473}},
	{{0.00214, 0.00342, 0.00436}, {0.00223, 0.00344, 0.00442}, {0.00225, 0.00355, 0.00450}},
}

// trendsPoints goes by deterministic terms and number of trends.
var trendsPoints = [2][8][3]float64{
	{
		{185.0, 95.60, 67.89},
		{505.8, 329.9, 261.0},
		{1024, 741.1, 627.8},
		{1702, 1360, 1200},
		{2761, 2255, 2025},
		{4045, 3460, 3177},
		{5905, 5049, 4650},
		{8032, 7061, 6565},
	},
	{
		{443.6, 281.1, 222.4},
		{976.1, 713.3, 596.2},
		{1689, 1330, 1158},
		{2699, 2184, 1972},
		{4120, 3429, 3107},
		{5780, 4954, 4572},
		{8012, 6984, 6484},
		{10714, 9388, 8830},
	},
}
