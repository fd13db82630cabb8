title: The bootstraps under leptokurtic and GARCH errors
notes:
  - >-
    The design is the first case of Omtzigt's (2003) Table 4.2, with other errors, all
    of variance 1: Student's t with 5 or 3 degrees of freedom, and GARCH(1, 1) with
    the weights 0.3 and 0.65. The null is true at b15 = 1.
seed: 2003
replications: 2000

parameters:
  phi: 0.7
  drift: 1
  df: '=errors == "t5" ? 5 : errors == "t3" ? 3 : 0'
  scale: '=df > 0 ? sqrt((df - 2)/df) : 1'
  a: =0.3*(errors == "garch")
  b: =0.65*(errors == "garch")
grid:
  errors: [normal, t5, t3, garch]
  b15: [1, 0.5]
null_cells: {b15: 1}

dgp:
  observations: 100
  burn_in: 100
  equations: |
    h1 = 1 - a - b + a*e1[-1]^2 + b*h1[-1]
    e1 = sqrt(h1)*(df > 0 ? scale*student(df) : normal())
    h2 = 1 - a - b + a*e2[-1]^2 + b*h2[-1]
    e2 = sqrt(h2)*(df > 0 ? scale*student(df) : normal())
    h3 = 1 - a - b + a*e3[-1]^2 + b*h3[-1]
    e3 = sqrt(h3)*(df > 0 ? scale*student(df) : normal())
    h4 = 1 - a - b + a*e4[-1]^2 + b*h4[-1]
    e4 = sqrt(h4)*(df > 0 ? scale*student(df) : normal())
    h5 = 1 - a - b + a*e5[-1]^2 + b*h5[-1]
    e5 = sqrt(h5)*(df > 0 ? scale*student(df) : normal())
    u1 = phi/2*u1[-1] + phi/2*u1[-2] + e1
    x5 = x5[-1] + drift + e5
    x4 = x4[-1] + drift + e4
    x3 = x3[-1] + drift + e3
    x2 = x2[-1] + drift + e2
    x1 = u1 - b15*x5 - 0.01*t
  observe: [x1, x2, x3, x4, x5]

model: {lags: 2, deterministic: restricted-trend, rank: 1}
hypothesis:
  known: [x1 + x5 + 0.01*trend]
bootstrap: {draws: 499, estimates: unrestricted}
methods:
  - asymptotic
  - bartlett
  - bootstrap
  - {use: bootstrap, name: gaussian, errors: gaussian}
  - {use: bootstrap, name: wild, errors: rademacher}
  - fdb1
  - {use: fdb1, name: fdb1-wild, errors: rademacher}
