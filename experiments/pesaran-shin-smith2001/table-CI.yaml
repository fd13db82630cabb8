title: "Pesaran, Shin and Smith (2001), Table CI(iii): the 5% bounds of the F test of a relation in levels"
notes:
  - >-
    y is a random walk. Its difference is regressed on a constant, y[-1] and k lagged regressors, and F
    tests all but the constant. The regressors are white noise for the lower bound, and random walks
    for the upper.
  - The published values were taken at second hand.
seed: 2001
replications: 40000
measures: [quantile]
quantiles: [0.95]

grid:
  k: [1, 2, 3, 4]
  bound: [lower, upper]

dgp:
  observations: 1000
  vecm:
    levels: ["=diagonal(concat([1], repeat(bound == 'upper' ? 1 : 0, k)))"]

model: {lags: 1, deterministic: constant}
methods:
  - {use: bounds-f, name: F, conditional: false}
published: table-CI.csv
