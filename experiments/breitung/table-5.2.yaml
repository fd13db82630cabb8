title: "Breitung, Table 5.2: size of the corrected rank tests for correlated random walks"
seed: 52
replications: 10000

grid:
  rho: [-0.9, -0.6, -0.4, -0.2, 0, 0.2, 0.4, 0.6, 0.9]
  T: [200]

dgp:
  observations: =T
  equations: |
    v = normal()
    x = x[-1] + v
    y = y[-1] + rho*v + sqrt(1 - rho^2)*normal()
  observe: [y, x]

methods:
  - {use: rank-distance, name: kappa_star, statistic: kappa, correction: variance}
  - {use: rank-distance, name: xi_star, statistic: xi, correction: variance}
  - {use: rank-distance, name: kappa_star2, statistic: kappa, correction: correlation}
  - {use: rank-distance, name: xi_star2, statistic: xi, correction: correlation}
  - {use: rank-distance, name: Xi_star, statistic: residual, correction: variance}
published: table-5.2.csv
