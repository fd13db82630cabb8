title: Unit roots and cointegration without a likelihood
seed: 16
replications: 3
levels: [0.01, 0.05, 0.1]
grid:
  terms: [none, constant, trend]
dgp: {observations: 80, burn_in: 20, vecm: {alpha: [[-0.3, 0.1, 0]], beta: [x1 - x2]}}
model: {lags: 2, deterministic: =terms}
methods:
  - unit-root
  - {use: unit-root, name: unit-root-coefficient, series: x2, statistic: coefficient}
  - {use: unit-root, name: unit-root-root, statistic: root}
  - {use: unit-root, name: unit-root-one-lag, model: {lags: 1}}
  - {use: unit-root, name: unit-root-season, season: 4, two_step: true}
  - {use: unit-root, name: unit-root-annual, season: 4, frequency: 0.25}
  - {use: unit-root, name: unit-root-frequencies, frequencies: [0, 0.2], frequency: 0.2, statistic: root}
  - {use: unit-root, name: unit-root-break, break: 0.5, when: terms != 'none', critical_values: {0.05: -4.1}}
  - engle-granger
  - {use: engle-granger, name: engle-granger-coefficient, statistic: coefficient, model: {variables: [x2, x1]}}
  - {use: engle-granger, name: engle-granger-root, statistic: root}
  - {use: engle-granger, name: engle-granger-pair, model: {variables: [x1, x2], lags: 1}}
  - stock-watson
  - {use: stock-watson, name: stock-watson-root, trends: 2, root: 1}
  - phillips-ouliaris
  - {use: phillips-ouliaris, name: phillips-ouliaris-bandwidth, bandwidth: 7}
  - linearity
  - {use: linearity, name: linearity-added, added: [x3], leads: 2, model: {variables: [x1, x2]}}
  - {use: variance-ratio, series: x3}
  - variance-ratio-trends
  - {use: variance-ratio-trends, name: variance-ratio-two-trends, trends: 2}
  - {use: rank-distance, when: &once terms == 'none'}
  - {use: rank-distance, name: rank-distance-plain, correction: none, when: *once}
  - {use: rank-distance, name: rank-distance-kappa, statistic: kappa, model: &pair {variables: [x1, x2]}, when: *once}
  - {use: rank-distance, name: rank-distance-xi, statistic: xi, correction: correlation, model: *pair, when: *once}
