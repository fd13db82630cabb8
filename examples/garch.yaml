title: The rank test under GARCH errors
seed: 1
replications: 2000
grid:
  a,b: [[0, 0], [0.3, 0.65]]    # names joined by a comma move together
null_cells: {}                  # the null is true in every cell

dgp:
  observations: 100
  burn_in: 100
  # Two random walks. h is the variance of e given the past.
  equations: |
    h1 = 1 - a - b + a*e1[-1]^2 + b*h1[-1]
    h2 = 1 - a - b + a*e2[-1]^2 + b*h2[-1]
    e1 = sqrt(h1)*normal()
    e2 = sqrt(h2)*normal()
    x1 = x1[-1] + e1
    x2 = x2[-1] + e2
  observe: [x1, x2]

model: {lags: 1, deterministic: restricted-constant}
hypothesis: {rank: 0}
bootstrap: {draws: 199}
methods: [asymptotic, bootstrap, {use: bootstrap, name: wild, errors: rademacher}]
