seed: 19
replications: 3
dgp:
  observations: 40
  equations: |
    x1 = x1[-1] + normal() + student(5) + uniform()
    x2 = 0.5*x2[-1] + chisq(3) - 2*bernoulli(0.3)
model: {lags: 2, deterministic: none}
methods: [{use: granger, cause: [x1]}, {use: unit-root, statistic: coefficient}]
