title: "Omtzigt (2003), Table 4.4: the lag length"
notes:
  - >-
    The null is true at b15 = 1, so those cells are sizes; b15 = 0.5 gives the power.
    k is the number of lags, in the process and in the model.
  - >-
    The text gives the random walks no drift. Size does not depend on one, but the
    printed powers need a drift of 1. For the design as printed, use --set drift=0.
seed: 2003
replications: 500

parameters:
  phi: 0.7
  drift: 1
  w: '=k == 2 ? [1/2, 1/2, 0, 0] : [1/2, 1/3, 1/16, 1/16]'
grid:
  k: [2, 4]
  b15: [1, 0.5]
null_cells: {b15: 1}

dgp:
  observations: 100
  burn_in: 100
  equations: |
    u1 = phi*(w[0]*u1[-1] + w[1]*u1[-2] + w[2]*u1[-3] + w[3]*u1[-4]) + normal()
    x5 = x5[-1] + drift + normal()
    x4 = x4[-1] + drift + normal()
    x3 = x3[-1] + drift + normal()
    x2 = x2[-1] + drift + normal()
    x1 = u1 - b15*x5 - 0.01*t
  observe: [x1, x2, x3, x4, x5]

model: {lags: =k, deterministic: restricted-trend, rank: 1}
hypothesis:
  known: [x1 + x5 + 0.01*trend]
bootstrap: {draws: 500, estimates: unrestricted, errors: resample}
methods: [asymptotic, bartlett, bootstrap, fdb1, fdb2]
published: table-4.4.csv
