title: "Omtzigt (2003), Table 5.4: tests of no level feedback"
notes:
  - >-
    x1 and x2 are stationary autoregressions, and x3 to x5 are integrated. The null,
    which is true, is that x3 to x5 do not adjust. The corrections are those of
    Corollaries 6 and 7, and bartlett_factor is B/T.
  - >-
    The text does not say how the process starts. Here it starts at zero, 100 periods
    before the sample. For no burn-in, use --set burn_in=0.
seed: 2003
replications: 2000
levels: [0.10, 0.05, 0.01]
measures: [mean, rejection, bartlett_factor]

parameters:
  burn_in: 100
  e: 0.0001
  # One row for each experiment: the lag coefficients of x1, of x2, and of the
  # differences of x3 to x5. The comment gives the roots.
  designs:
    - [[1.4, -0.48, 0, 0], [1.4, -0.48, 0, 0], [=e, 0, 0]]      # .8 .6 | .8 .6 | e
    - [[1.4, -0.48, 0, 0], [1.4, -0.48, 0, 0], [=e, 0, 0]]
    - [[1.4, -0.48, 0, 0], [1.4, -0.48, 0, 0], [=e, 0, 0]]
    - [[1.4, -0.48, 0, 0], [1.4, -0.48, 0, 0], [0.6, 0, 0]]     # .8 .6 | .8 .6 | .6
    - [[1.6, -0.64, 0, 0], [1.6, -0.64, 0, 0], [=e, 0, 0]]      # .8 .8 | .8 .8 | e
    - [[0.2, 0.48, 0, 0], [0.2, 0.48, 0, 0], [=e, 0, 0]]        # .8 -.6 | .8 -.6 | e
    - [[0, 0.36, 0, 0], [0, -0.36, 0, 0], [=e, 0, 0]]           # .6 -.6 | .6i -.6i | e
    - [[1.8, -1.08, 0.248, -0.0192], [1.8, -1.08, 0.248, -0.0192], [=3*e, =-3*e^2, =e^3]]   # .8 .6 .2 .2 | the same | e e e
  a: =designs[experiment - 1][0]
  b: =designs[experiment - 1][1]
  g: =designs[experiment - 1][2]
grid:
  experiment,T: [[1, 100], [2, 200], [3, 400], [4, 100], [5, 100], [6, 100], [7, 100], [8, 100]]
  beta: [known, unknown]

dgp:
  observations: =T
  burn_in: =burn_in
  equations: |
    x1 = a[0]*x1[-1] + a[1]*x1[-2] + a[2]*x1[-3] + a[3]*x1[-4] + normal()
    x2 = b[0]*x2[-1] + b[1]*x2[-2] + b[2]*x2[-3] + b[3]*x2[-4] + normal()
    d3 = g[0]*d3[-1] + g[1]*d3[-2] + g[2]*d3[-3] + normal()
    d4 = g[0]*d4[-1] + g[1]*d4[-2] + g[2]*d4[-3] + normal()
    d5 = g[0]*d5[-1] + g[1]*d5[-2] + g[2]*d5[-3] + normal()
    x3 = x3[-1] + d3
    x4 = x4[-1] + d4
    x5 = x5[-1] + d5
  observe: [x1, x2, x3, x4, x5]

model:
  lags: "=experiment == 8 ? 4 : 2"
  deterministic: none
  rank: 2
  beta: '=beta == "known" ? ["x1", "x2"] : []'
hypothesis: {alpha: [x1, x2]}
methods:
  - asymptotic
  - {use: bartlett, name: bartlett_true, estimates: "true"}
  - {use: bartlett, name: bartlett_restricted, estimates: restricted}
  - {use: bartlett, name: bartlett_unrestricted, estimates: unrestricted}
published: table-5.4.csv
