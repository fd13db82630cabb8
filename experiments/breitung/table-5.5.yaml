title: "Breitung, Table 5.5: variance-ratio and trace tests of the rank, with moving-average errors"
notes:
  - >-
    The null is rank r0, and is true at phi1 = 0. trace_p4 and trace_p12 fit a VAR of
    order 4 and 12 with an unrestricted constant.
  - >-
    The text leaves three things open, which are inferred from the table: T counts the
    initial rows; the trace statistic is T times the sum of the eigenvalues, as the text puts
    it in section 1.7; and its critical values are 8.18 and 17.95, which hold for data
    without drift. lr_p4 and lr_p12 are the usual likelihood ratio tests, for comparison.
seed: 55
replications: 10000

grid:
  r0,phi2: [[1, -0.2], [0, 0]]
  theta: [0, 0.8]
  phi1: [0, -0.05, -0.1, -0.2]
  T: [200]
null_cells: {phi1: 0}

parameters:
  critical: "=r0 == 1 ? 8.18 : 17.95"

dgp:
  observations: =T
  presample: 0
  equations: |
    e1 = normal()
    e2 = theta*e1 + sqrt(1 - theta^2)*normal()
    y1 = (1 + phi1)*y1[-1] + e1 - 0.5*e1[-1]
    y2 = (1 + phi2)*y2[-1] + e2 - 0.5*e2[-1]
  observe: [y1, y2]

model: {deterministic: constant}
hypothesis: {rank: =r0, drift: false}
methods:
  - {use: variance-ratio-trends, name: lambda, trends: =2 - r0}
  - {use: linear-rank, name: trace_p4, factor: =T, model: {lags: 4}, critical_values: {0.05: =critical}}
  - {use: linear-rank, name: trace_p12, factor: =T, model: {lags: 12}, critical_values: {0.05: =critical}}
  - {use: asymptotic, name: lr_p4, model: {lags: 4}, critical_values: {0.05: =critical}}
  - {use: asymptotic, name: lr_p12, model: {lags: 12}, critical_values: {0.05: =critical}}
published: table-5.5.csv
