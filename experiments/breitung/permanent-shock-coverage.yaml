title: "Coverage of delta-method intervals for a permanent shock"
notes:
  - >-
    The identification is that of King, Plosser, Stock and Watson, as in Breitung, chapter 2; the
    design is ours. The intervals allow for the estimation of the long-run matrix.
seed: 2000
replications: 2000
measures: [coverage]

grid:
  T: [100, 400]

dgp:
  observations: =T
  burn_in: 50
  vecm: {alpha: [[-0.2, 0.1]], beta: [x1 - x2], gamma: "=[0.3*identity(2)]", omega: [[1, 0.5], [0.5, 1]]}

model: {lags: 2, deterministic: constant, rank: 1}
methods:
  - {use: structural-vecm, name: effects, coefficients: [impact.x1.permanent1, long_run.x1.permanent1]}
  - use: impulse-response
    name: response
    shock: permanent-transitory
    interval: delta
    of: [x1]
    to: [permanent1]
    horizons: [4]
  - {use: variance-shares, name: share, shock: permanent-transitory, of: [x1], to: [permanent1], horizons: [4]}
