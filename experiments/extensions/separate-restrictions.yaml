title: The bootstraps for separate restrictions on each vector
notes:
  - >-
    The process is that of Omtzigt's (2003) Table 4.2 at rank 2. The null says that x1
    cointegrates one to one with x5, and x2 with x5 in any proportion, each about a
    trend. It has 5 degrees of freedom and is true at b15 = 1. No Bartlett factor is known for it.
  - >-
    The unrestricted bootstraps test the null of appendix 7.A of the thesis, which the
    unrestricted estimates satisfy.
seed: 2003
replications: 1000
measures: [rejection, unconverged]

parameters: {phi: 0.7, drift: 1}
grid:
  b15: [1, 0.5]
null_cells: {b15: 1}

dgp:
  observations: 100
  burn_in: 100
  equations: |
    u1 = phi/2*u1[-1] + phi/2*u1[-2] + normal()
    u2 = phi/2*u2[-1] + phi/2*u2[-2] + normal()
    x5 = x5[-1] + drift + normal()
    x4 = x4[-1] + drift + normal()
    x3 = x3[-1] + drift + normal()
    x2 = u2 - x5 - 0.01*t
    x1 = u1 - b15*x5 - 0.01*t
  observe: [x1, x2, x3, x4, x5]

model: {lags: 2, deterministic: restricted-trend, rank: 2}
hypothesis:
  vectors: [[x1 + x5, trend], [x2, x5, trend]]
bootstrap: {draws: 199, estimates: unrestricted}
methods:
  - asymptotic
  - bootstrap
  - fdb1
  - fdb2
  - {use: bootstrap, name: restricted, estimates: restricted}
  - {use: fdb1, name: fdb1-restricted, estimates: restricted}
