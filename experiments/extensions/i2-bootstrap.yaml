title: "Do bootstraps mend the I(2) rank tests?"
notes:
  - >-
    The process is the I(2) model with r = 2 and s = 2, fitted by maximum likelihood to Danish money,
    income, prices and two interest rates (Johansen and Juselius 1990). Its deterministic terms are
    dropped, and it starts at zero. The null is true.
  - Each bootstrap draws from the maximum likelihood estimates under the null.
seed: 2003
replications: 1000
null_cells: {}

# d2x = alpha (beta'x[-1] + psi'dx[-1]) + zeta tau'dx[-1] + e, with beta = tau rho. Each list is a column.
parameters:
  tau: [[1, 0, 0, 0, 4.90031], [0, 1, 0, 0, -1.32198], [0, 0, 1, 0, -8.85101], [0, 0, 0, 1, -3.24975]]
  rho: [[1, 0, -1.93518, 6.78989], [0, 1, 0.139233, -1.09861]]
  psi: [[0, 0, 0, 0, 41.9616], [0, 0, 0, 0, 126.938]]
  alpha:
    - [-0.233326, -0.0571566, 0.0262291, 0.00170893, 0.00321889]
    - [0.0188219, -0.0652211, -0.0705003, -0.00267446, 0.0128426]
  zeta:
    - [-1.49835, 0.167535, -0.00633512, 0.0140782, 0.0297468]
    - [-0.148921, -1.13371, 0.0777268, 0.178227, 0.046206]
    - [-1.75858, -1.03649, -0.93563, 0.17974, 0.194978]
    - [0.338097, 0.322582, 0.0870492, -0.620206, 0.332808]
grid:
  T: [53, 200]

dgp:
  observations: =T
  vecm:
    alpha: =alpha
    beta: =matmul(rho, tau)
    gamma: "=[identity(5) + matmul(transpose(alpha), psi) + matmul(transpose(zeta), tau)]"
    omega:
      - [3.96109, 1.7166, -0.54829, -0.677767, -0.0366022]
      - [1.7166, 4.40934, -0.802141, 0.0273319, -0.06586]
      - [-0.54829, -0.802141, 0.491986, 0.145525, 0.1377]
      - [-0.677767, 0.0273319, 0.145525, 0.69912, 0.0887099]
      - [-0.0366022, -0.06586, 0.1377, 0.0887099, 0.292157]

model: {lags: 2, deterministic: restricted-trend}
bootstrap: {draws: 99}
methods:
  - {use: i2-test, name: two-step, rank: 2, i1_trends: 2}
  - {use: bootstrap, name: two-step-bootstrap, when: T == 53, test: &two-step {use: i2-test, rank: 2, i1_trends: 2}}
  - {use: fdb1, name: two-step-fdb1, when: T == 53, test: *two-step}
  - {use: i2-test, name: ml, estimator: ml, rank: 2, i1_trends: 2}
  - {use: bootstrap, name: ml-bootstrap, when: T == 53, test: &ml {use: i2-test, estimator: ml, rank: 2, i1_trends: 2}}
  - {use: fdb1, name: ml-fdb1, when: T == 53, test: *ml}
