title: "Size of tests on tau and beta in the I(2) model"
notes:
  - >-
    The tests are those of Omtzigt (2003), chapter 7; the design is ours. All four nulls are true,
    and leave the trends free.
  - >-
    The test that x1 - x2 is in tau is not chi-squared in the limit. That vector lies in beta.
seed: 2003
replications: 2000
null_cells: {}

parameters: {a: 0.5}
grid:
  T: [100, 400, 1600]

dgp:
  observations: =T
  equations: |
    x3 = 2*x3[-1] - x3[-2] + normal()
    gap = gap[-1] + normal()
    u = a*u[-1] + normal()
    x2 = x3 + gap
    x1 = x2 + x3 - x3[-1] + u
  observe: [x1, x2, x3]

model: {lags: 2, deterministic: restricted-trend, rank: 1}
methods:
  - {use: i2-restriction, name: tau, i1_trends: 1, tau: [x1 - x2, x2 - x3, trend]}
  - {use: i2-restriction, name: outside-beta, i1_trends: 1, vectors: [[x2 - x3, trend]]}
  - {use: i2-restriction, name: inside-beta, i1_trends: 1, vectors: [[x1 - x2, trend]]}
  - {use: i2-restriction, name: beta, i1_trends: 1, beta: [x1 - x2, trend]}
  - use: bootstrap
    name: tau-bootstrap
    when: T == 100
    draws: 99
    test: {use: i2-restriction, i1_trends: 1, tau: [x1 - x2, x2 - x3, trend]}
