title: "Omtzigt (2003), Table 4.3: the sample size"
notes:
  - >-
    The null is true at b15 = 1, so those cells are sizes; b15 = 0.5 gives the power.
  - >-
    The text gives the random walks no drift. Size does not depend on one, but the
    printed powers need a drift of 1. For the design as printed, use --set drift=0.
seed: 2003
replications: 500

parameters: {phi: 0.7, drift: 1}
grid:
  T: [100, 400]
  b15: [1, 0.5]
null_cells: {b15: 1}

dgp:
  observations: =T
  burn_in: 100
  equations: |
    u1 = phi/2*u1[-1] + phi/2*u1[-2] + normal()
    x5 = x5[-1] + drift + normal()
    x4 = x4[-1] + drift + normal()
    x3 = x3[-1] + drift + normal()
    x2 = x2[-1] + drift + normal()
    x1 = u1 - b15*x5 - 0.01*t
  observe: [x1, x2, x3, x4, x5]

model: {lags: 2, deterministic: restricted-trend, rank: 1}
hypothesis:
  known: [x1 + x5 + 0.01*trend]
bootstrap: {draws: 500, estimates: unrestricted, errors: resample}
methods: [asymptotic, bartlett, bootstrap, fdb1, fdb2]
published: table-4.3.csv
