title: The rank test as the process comes near to I(2)
seed: 1
replications: 2000
grid:
  g: [0, 0.5, 0.9, 1]           # at 1 the series are I(2), and check says so
null_cells: {}

dgp:
  observations: 100
  burn_in: 50
  vecm:
    gamma: =[g*identity(3)]     # one matrix for each lagged difference

model: {lags: 2, deterministic: restricted-trend}
hypothesis: {rank: 0}
bootstrap: {draws: 199}
methods: [asymptotic, reinsel-ahn, bartlett, bootstrap]
