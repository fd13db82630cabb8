package empirical

import (
	"fmt"
	"strings"

	"github.com/cointgrid/cointgrid/internal/estimators"
)

// lagCriteria has, for each criterion, its values at the lag orders from 1.
type lagCriteria map[estimators.Criterion][]float64

// chooseLags compares the orders up to that of the present fit, and fits the best to all rows.
func (s *Sample) chooseLags() error {
	chosenBy := s.input.LagChoice
	s.criteria = lagCriteria{}
	for _, criterion := range []estimators.Criterion{estimators.AIC, estimators.HQ, estimators.BIC, chosenBy} {
		values, err := s.Fit.LagCriteria(criterion, 0)
		if err != nil {
			return err
		}
		s.criteria[criterion] = values
	}
	best := estimators.BestOrder(s.criteria[chosenBy], 1)
	if best == s.Model.Lags {
		s.Notef("%s chose %d, the largest order that was tried, so a higher --lags may give a better one",
			strings.ToUpper(string(chosenBy)), best)
	}
	return s.reduce(best)
}

// print writes the criteria of a sample with some rows, and marks the lowest of each.
func (c lagCriteria) print(p *Page, rows int) {
	orders := len(c[estimators.AIC])
	if orders == 0 {
		return
	}
	header, lines := []string{"lags"}, make([][]string, orders)
	for i := range lines {
		lines[i] = []string{fmt.Sprint(i + 1)}
	}
	for _, name := range estimators.AIC.Choices() {
		values := c[estimators.Criterion(name)]
		if values == nil {
			continue
		}
		header = append(header, strings.ToUpper(name))
		for i, value := range values {
			mark := ""
			if i+1 == estimators.BestOrder(values, 1) {
				mark = "* "
			}
			lines[i] = append(lines[i], mark+statistic(value))
		}
	}
	const caption = "Criteria for the lag order, at full rank on the same %d periods; * marks the lowest"
	p.Table(fmt.Sprintf(caption, rows-orders), header, lines)
}
