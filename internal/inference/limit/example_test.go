package limit_test

import (
	"fmt"

	"github.com/cointgrid/cointgrid/internal/estimators"
	"github.com/cointgrid/cointgrid/internal/inference/limit"
)

func ExampleRankTest_Distribution() {
	test := limit.RankTest{Statistic: limit.Trace, Deterministic: estimators.Constant, Trends: 2}
	d := test.Distribution()
	fmt.Printf("5%% point %.1f, p-value of 20 %.2f\n", d.Quantile(0.95), d.Survival(20))
	// Output: 5% point 15.5, p-value of 20 0.01
}

func ExampleDickeyFuller_Distribution() {
	d := limit.DickeyFuller{Terms: 1, Variables: 1, Periods: 100}.Distribution()
	fmt.Printf("5%% point %.3f, p-value of -2 %.2f\n", d.Quantile(0.05), d.CDF(-2))
	// Output: 5% point -2.891, p-value of -2 0.29
}
