title: "Breitung, Table 5.5: variance-ratio and trace tests of the rank, with moving-average errors"
notes:
  - >-
    The null is rank r0, and is true at phi1 = 0. trace_p4 and trace_p12 fit a VAR of
    order 4 and 12 with an unrestricted constant.
  - >-
    The critical values of the trace tests are not printed. 8.18 and 17.95, which hold for
    data without drift, are inferred from the sizes. Nor does the text say whether T counts
    the initial rows; here it does not. Counting them brings trace_p4 closer to the
    table and takes trace_p12 further away.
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
  burn_in: 12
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
  - {use: asymptotic, name: trace_p4, model: {lags: 4}, critical_values: {0.05: =critical}}
  - {use: asymptotic, name: trace_p12, model: {lags: 12}, critical_values: {0.05: =critical}}
published: table-5.5.csv
