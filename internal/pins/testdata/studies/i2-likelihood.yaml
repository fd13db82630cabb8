title: The I(2) model by maximum likelihood
seed: 33
replications: 2
dgp:
  observations: 80
  equations: |
    x3 = 2*x3[-1] - x3[-2] + normal()
    gap = gap[-1] + normal()
    x2 = x3 + gap
    x1 = x2 + x3 - x3[-1] + normal()
  observe: [x1, x2, x3]
model: {lags: 2, deterministic: restricted-trend, rank: 1}
methods:
  - {use: i2-test, estimator: ml, rank: 1, i1_trends: 1, starts: 2}
  - {use: fdb1, draws: 19, test: {use: i2-test, rank: 1, i1_trends: 1}}
  - {use: i2-choice, estimator: ml}
  - {use: i2-restriction, i1_trends: 1, tau: [x1 - x2, x2 - x3, trend]}
  - {use: i2-restriction, name: vectors, i1_trends: 1, vectors: [[x2 - x3, trend]]}
  - {use: bootstrap, name: beta, draws: 19, test: {use: i2-restriction, i1_trends: 1, beta: [x1 - x2, trend]}}
  - {use: impact-factors, estimator: ml, i1_trends: 1, factors: [d2x1.dtau1, multi1.multi1]}
