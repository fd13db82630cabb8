title: Where does the warp-speed bootstrap agree with the full one?
notes:
  - >-
    The process is that of Omtzigt's Table 4.2, with rank 1 and one known vector. The
    table's own case is T = 100 and phi = 0.7. The null is true at b15 = 1.
seed: 2013
replications: 4000

grid:
  T,phi: [[100, 0.7], [100, 0], [400, 0.7]]
  b15: [1, 0.5]
null_cells: {b15: 1}

dgp:
  observations: =T
  burn_in: 100
  equations: |
    u1 = phi/2*u1[-1] + phi/2*u1[-2] + normal()
    x5 = x5[-1] + 1 + normal()
    x4 = x4[-1] + 1 + normal()
    x3 = x3[-1] + 1 + normal()
    x2 = x2[-1] + 1 + normal()
    x1 = u1 - b15*x5 - 0.01*t
  observe: [x1, x2, x3, x4, x5]

model: {lags: 2, deterministic: restricted-trend, rank: 1}
hypothesis: {known: [x1 + x5 + 0.01*trend]}
bootstrap: {draws: 199}
methods:
  - {use: bootstrap, estimates: unrestricted}
  - {use: warp-speed, estimates: unrestricted}
  - {use: bootstrap, name: restricted, estimates: restricted}
  - {use: warp-speed, name: restricted-warp, estimates: restricted}
