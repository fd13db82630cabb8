title: Formulas of the user's and of the library
seed: 16
replications: 3
dgp: {observations: 50, vecm: {alpha: [[-0.2, 0.1]], beta: [x1 - x2]}}
model: {lags: 2}
statistics:
  ecm:
    tail: lower
    formula: statistic = ols(diff(x1), [x1[-1], x2[-1], diff(x2), constant]).t[0]
  trace:
    tail: upper
    formula: statistic = johansen([x1, x2], 2, 'restricted-trend').trace[0]
  least:
    tail: lower
    formula: statistic = min(p_value('engle-granger'), p_value('phillips-perron'))
methods:
  - {use: fdb1, test: ecm, hypothesis: {rank: 0}, draws: 19}
  - trace
  - least
  - kpss
  - phillips-perron
  - df-gls
  - error-correction-t
  - error-correction-wald
  - bounds-f
  - gregory-hansen
  - im-ols
  - im-ols-wald
