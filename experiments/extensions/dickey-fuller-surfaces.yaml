title: The null distributions of the Dickey-Fuller and Engle-Granger tests
notes:
  - >-
    scripts/limit-tables fits response surfaces to this study, and writes the table that
    gives unit-root and engle-granger their p-values.
  - The data are k independent random walks from zero, and no lagged difference is fitted.
seed: 1979
replications: '=max(ceil(effort * share * (k == 1 ? 4 : 1/k)), fewest)'

parameters: {effort: 150000, fewest: 10000}
grid:
  k: =1..12
  # The shares make the limit about as exact as it can be for the cost.
  T,share: [[20, 0.4], [25, 0.4], [35, 0.6], [60, 1], [300, 1]]
  terms: [none, constant, trend]

dgp:
  observations: =T
  vecm: {omega: =identity(k)}

model: {lags: 1, deterministic: =terms}
methods:
  - {use: unit-root, name: t-ratio, when: k == 1}
  - {use: unit-root, name: coefficient, when: k == 1, statistic: coefficient}
  - {use: engle-granger, name: t-ratio, when: k > 1}
  - {use: engle-granger, name: coefficient, when: k > 1, statistic: coefficient}

measures: [quantile]
quantiles: [0.001, 0.01, 0.025, 0.05, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 0.95, 0.975, 0.99, 0.999]
