title: "Size of tests of a zero impact in a structural VECM"
notes:
  - >-
    The model is that of Breitung, chapter 2; the design is ours. The true impact matrix is
    [0 -0.8; 1 0.4], and the null is that its first element is zero.
  - >-
    The usual likelihood ratio test takes the long-run matrix as known, and compared with chi-squared
    it rejects too often at any T. The Wald test allows for its estimation, and so does the bootstrap.
seed: 2000
replications: 1000
null_cells: {}

grid:
  T: [100, 400]

dgp:
  observations: =T
  burn_in: 50
  vecm: {alpha: [[-0.2, 0.1]], beta: [x1 - x2], gamma: "=[0.3*identity(2)]", omega: [[0.64, -0.32], [-0.32, 1.16]]}

model: {lags: 2, deterministic: constant, rank: 1}
bootstrap: {draws: 99}
methods:
  - {use: structural-vecm-test, name: lr, statistic: lr, zeros: [impact.x1.permanent1], critical_values: {0.05: 3.841}}
  - {use: structural-vecm-test, name: wald, zeros: [impact.x1.permanent1]}
  - use: bootstrap
    name: lr-bootstrap
    when: T == 100
    test: {use: structural-vecm-test, statistic: lr, zeros: [impact.x1.permanent1]}
