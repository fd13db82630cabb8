title: "Gregory and Hansen (1996), Table 1: critical values of the test of no cointegration with a level shift"
notes:
  - >-
    The statistic is the least Engle-Granger t over a shift of the intercept at 15% to 85% of the
    sample, with one regressor and no lagged difference.
  - The published values are for the limit, for which T = 500 stands here. They were taken at second hand.
seed: 1996
replications: 10000
measures: [quantile]
quantiles: [0.01, 0.05, 0.1]

grid:
  T: [100, 500]

dgp:
  observations: =T
  presample: 0
  vecm: {omega: =identity(2)}

model: {lags: 1, deterministic: constant}
methods:
  - {use: gregory-hansen, name: ADF-level-shift}
published: table-1.csv
