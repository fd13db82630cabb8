title: How well do long-run restrictions recover structural shocks?
notes:
  - >-
    The errors are R u with R = [0.9 -0.15; 0.2 0.9]. The second shock has no long-run effect
    on x1, which identifies R (Blanchard and Quah 1989). The design is not from a published table.
seed: 1989
replications: 10000
measures: [median, bias, rmse]

grid:
  T: [100, 400]

dgp:
  observations: =T
  burn_in: 50
  equations: |
    u1 = normal()
    u2 = normal()
    x1 = 0.5*x1[-1] + 0.1*x2[-1] + 0.9*u1 - 0.15*u2
    x2 = 0.2*x1[-1] + 0.4*x2[-1] + 0.2*u1 + 0.9*u2
  observe: [x1, x2]

model: {lags: 1, deterministic: constant}
methods: [blanchard-quah]
