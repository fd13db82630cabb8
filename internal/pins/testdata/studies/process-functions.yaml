seed: 19
replications: 3
dgp:
  observations: 40
  burn_in: 5
  equations: |
    e = normal()
    h = exp(0.5*log(1 + e[-1]^2)) + abs(sin(t)) + cbrt(e)^2 + logistic(e) + normal_cdf(e)
    x1 = x1[-1] + sqrt(h)*normal() + tanh(x2[-2]) + (t > 20 and e < 0 ? 1 : 0)
    x2 = min(max(x2[-1], -3), 3) + atan(e) + t % 3 + floor(e)
  observe: [x1, x2]
model: {lags: 2, deterministic: none}
methods: [{use: granger, cause: [x1]}, {use: unit-root, statistic: coefficient}]
