title: "Breitung, Table A.5.1: critical values of the rank tests"
notes:
  - The series are k + 1 independent random walks.
seed: 151
replications: 10000
measures: [quantile]
quantiles: [0.01, 0.05, 0.1]

grid:
  k: [1, 2, 3, 4, 5, 6]
  T: [500]

dgp:
  observations: =T
  equations: |
    y = y[-1] + normal()
    x1 = x1[-1] + normal()
    x2 = x2[-1] + normal()
    x3 = x3[-1] + normal()
    x4 = x4[-1] + normal()
    x5 = x5[-1] + normal()
    x6 = x6[-1] + normal()
  observe: '=["y", "x1", "x2", "x3", "x4", "x5", "x6"][:k + 1]'

methods:
  - {use: rank-distance, name: kappa, statistic: kappa, correction: none, when: =k == 1}
  - {use: rank-distance, name: xi, statistic: xi, correction: none, when: =k == 1}
  - {use: rank-distance, name: kappa_star, statistic: kappa, correction: variance, when: =k == 1}
  - {use: rank-distance, name: xi_star, statistic: xi, correction: variance, when: =k == 1}
  - {use: rank-distance, name: Xi_star, statistic: residual, correction: variance}
published: table-A.5.1.csv
