title: "Omtzigt (2003), Table 4.7: power curves at unrestricted estimates"
notes:
  - >-
    The null is true at b15 = 1.
  - >-
    The text gives the random walks no drift. Size does not depend on one, but the
    printed powers need a drift of 1. For the design as printed, use --set drift=0.
seed: 2003
replications: 500

parameters: {phi: 0.7, drift: 1}
grid:
  b15: [0.5, 0.6, 0.7, 0.8, 0.9, 0.92, 0.94, 0.96, 0.98, 1, 1.02, 1.04, 1.06, 1.08, 1.1, 1.2, 1.3, 1.4, 1.5]
null_cells: {b15: 1}

dgp:
  observations: 100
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
published: table-4.7.csv
