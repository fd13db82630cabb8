title: "Breitung, Table 5.3: power of the score test against nonlinear cointegration"
notes:
  - >-
    The relation is y = beta z + u with z = f(x). score_rank adds the ranks of x to the
    linear regression, and score_true_f adds z itself.
  - >-
    The table prints no size. With --set beta=0 both tests still reject far above their
    level, so most of the power at beta = 0.01 is size distortion.
seed: 53
replications: 10000

parameters: {alpha: 0.5, rho: 0.5}
grid:
  beta: [0.01, 0.05, 0.1, 0.5]
  f: [cube, log, tan]
  T: [200]

dgp:
  observations: =T
  presample: 0
  equations: |
    v = normal()
    z = z[-1] + v
    u = alpha*u[-1] + rho*v + sqrt(1 - rho^2)*normal()
    y = beta*z + u
    x = f == "cube" ? cbrt(z) : f == "log" ? exp(z) : f == "tan" ? atan(z) : z
  observe: [y, x, z]

model: {variables: [y, x]}
methods:
  - {use: linearity, name: score_rank}
  - {use: linearity, name: score_true_f, added: [z]}
published: table-5.3.csv
