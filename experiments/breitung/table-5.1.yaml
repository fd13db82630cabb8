title: "Breitung, Table 5.1: rank tests and the Engle-Granger test under nonlinear cointegration"
notes:
  - >-
    The relation is y = beta f(x) + u. There is no cointegration at alpha = 1, so those
    cells are sizes. The rank tests do not depend on f, and run for the linear f only.
  - >-
    The text gives neither the start of the process nor the critical value of cdf. Here u
    has a burn-in of 200 periods, z starts at zero, and the critical value is MacKinnon's.
seed: 51
replications: 10000

grid:
  f: [linear, cube, log, tan]
  beta,alpha: [[0, 1], [0.5, 0.98], [0.5, 0.95], [0.5, 0.9], [0.5, 0.8], [1, 0.98], [1, 0.95], [1, 0.9], [1, 0.8]]
  T: [200]
null_cells: {beta: 0, alpha: 1}

dgp:
  observations: =T
  burn_in: 200
  presample: 0
  equations: |
    z = t > 0 ? z[-1] + normal() : 0
    u = alpha*u[-1] + normal()
    y = beta*z + u
    x = f == "cube" ? cbrt(z) : f == "log" ? exp(z) : f == "tan" ? atan(z) : z
  observe: [y, x]

methods:
  - {use: rank-distance, name: kappa, statistic: kappa, correction: none, when: =f == "linear"}
  - {use: rank-distance, name: xi, statistic: xi, correction: none, when: =f == "linear"}
  - {use: engle-granger, name: cdf}
published: table-5.1.csv
