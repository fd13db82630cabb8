title: Equations, Johansen's tests and failures
notes: [Some replications of the last cell overflow.]
seed: 1
replications: 24
levels: [0.05, 0.1]
parameters: {rho: 0.6}
grid:
  T,k: [[40, 1], [60, 2]]
  b: [1, 0.5]
exclude: [{T: 40, b: 0.5}]
null_cells: {b: 1}
dgp:
  observations: =T
  burn_in: 10
  equations: |
    u = rho*u[-1] + student(6)
    x = x[-1] + normal() + (b < 1 and bernoulli(0.003) ? 1e200 : 0)
    y = b*x + u + 0.01*t
  observe: [y, x]
model: {lags: =k, deterministic: restricted-trend, rank: 1}
hypothesis: {known: [y - x - 0.01*trend]}
bootstrap: {draws: 19, inner_draws: 9, estimates: restricted}
methods:
  - asymptotic
  - bartlett
  - fdb1
  - {use: double, when: T == 40}
  - {use: bootstrap, name: wild, errors: rademacher, hypothesis: {rank: 0}}
  - {use: asymptotic, name: own, hypothesis: {rank: 1}, critical_values: {0.05: 12.25, 0.1: 10.49}}
  - {use: rank-choice, test: reinsel-ahn}
published: equations.csv
