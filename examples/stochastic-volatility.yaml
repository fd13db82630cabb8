title: The rank test under stochastic volatility
seed: 1
replications: 2000
grid:
  sigma: [0, 0.3]
null_cells: {}

dgp:
  observations: 100
  burn_in: 100
  # Two random walks that share the log variance h.
  equations: |
    h = 0.95*h[-1] + sigma*normal()
    x1 = x1[-1] + exp(h/2)*normal()
    x2 = x2[-1] + exp(h/2)*normal()
  observe: [x1, x2]

model: {lags: 1, deterministic: restricted-constant}
hypothesis: {rank: 0}
bootstrap: {draws: 199}
methods: [asymptotic, bootstrap, {use: bootstrap, name: wild, errors: rademacher}]
