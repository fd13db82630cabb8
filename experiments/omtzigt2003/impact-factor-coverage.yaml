title: "Coverage of asymptotic intervals for impact factors"
notes:
  - >-
    The factors and standard errors are those of Omtzigt (2003), chapter 6; the design is
    ours. The state is (dx1, dx2, beta1), and dx1.beta1 is the effect of a unit of
    disequilibrium on the long-run forecast of x1.
seed: 2003
replications: 10000

grid:
  T: [100, 400, 1600]

dgp:
  observations: =T
  burn_in: 50
  vecm:
    alpha: [[-0.2, 0.1]]
    beta: [[1, -1]]
    gamma: [[[0.3, 0], [0, 0.3]]]
    omega: [[1, 0.5], [0.5, 1]]

model: {lags: 2, deterministic: constant, rank: 1}
methods:
  - {use: impact-factors, factors: [dx1.dx1, dx1.dx2, dx1.beta1, beta1.beta1]}
