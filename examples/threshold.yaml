title: The power of the rank test when only large gaps are corrected
seed: 1
replications: 2000
grid:
  band: [0, 3, 6]

dgp:
  observations: 100
  burn_in: 50
  # Within the band the gap is a random walk.
  equations: |
    gap = y[-1] - x[-1]
    y = y[-1] + (abs(gap) > band ? -0.3*gap : 0) + normal()
    x = x[-1] + normal()
  observe: [y, x]

model: {lags: 1, deterministic: restricted-constant}
hypothesis: {rank: 0}
methods:
  - {use: asymptotic, name: trace}
  - {use: asymptotic, name: max-eigenvalue, hypothesis: {rank: 0, statistic: max-eigenvalue}}
