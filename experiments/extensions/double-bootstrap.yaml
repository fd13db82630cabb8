title: Do the fast double bootstraps come near the full one?
notes:
  - >-
    The design is the first case of Omtzigt's (2003) Table 4.2. The null is true at
    b15 = 1. All methods share their first-level draws, so compare them in pairs:
    coordinator report extensions-double-bootstrap.db --minus double
seed: 2003
replications: 2000

parameters: {phi: 0.7, drift: 1}
grid:
  b15: [1, 0.5]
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
bootstrap: {draws: 499, inner_draws: 249, estimates: unrestricted, errors: resample}
methods: [bootstrap, fdb1, fdb2, double]
