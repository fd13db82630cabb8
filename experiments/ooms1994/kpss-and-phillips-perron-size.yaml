title: "How autocorrelation distorts the KPSS and Phillips-Perron tests"
notes:
  - >-
    The tests are those of Ooms (1994, chapter 2); the design is ours. Both nulls are true: KPSS tests an AR(1) with
    the root rho, and Phillips-Perron a random walk whose steps are e - rho e[-1]. Four autocovariances are too few
    for either when rho is large.
seed: 1994
replications: 4000
null_cells: {}

grid:
  rho: [0, 0.5, 0.9]

dgp:
  observations: 100
  burn_in: 50
  equations: |
    e = normal()
    stationary = rho*stationary[-1] + e
    walk = walk[-1] + e - rho*e[-1]
  observe: [stationary, walk]

model: {deterministic: constant}
methods:
  - {use: kpss, bandwidth: 4, model: {variables: [stationary]}}
  - {use: phillips-perron, bandwidth: 4, model: {variables: [walk]}}
