title: "The trace test in a partial system, against its simulated limit"
notes:
  - >-
    The test is that of Harbo, Johansen, Nielsen and Rahbek (1998), as in Breitung, chapter 1; the design
    is ours. There are n modelled and j weakly exogenous random walks, all independent.
seed: 2000
replications: 10000
measures: [mean, quantile, rejection]
quantiles: [0.95]

grid:
  n: [1, 2]
  j: [1, 2]

dgp:
  observations: 1000
  equations: |
    y1 = y1[-1] + normal()
    y2 = y2[-1] + normal()
    w1 = w1[-1] + normal()
    w2 = w2[-1] + normal()

model:
  lags: 1
  deterministic: restricted-trend
  variables: "=['y1', 'y2'][:n]"
  weakly_exogenous: "=['w1', 'w2'][:j]"
hypothesis: {rank: 0}
methods: [asymptotic]
