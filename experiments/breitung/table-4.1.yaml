title: "Breitung, Table 4.1: spurious contemporaneous causality under aggregation in time"
notes:
  - >-
    The Granger-causal order is x, y, z. Each observation aggregates k periods of the series
    (d = 0) or of their running sums (d = 1), which are then differenced. The test is that
    the errors of x and z are uncorrelated given that of y.
  - >-
    The printed titles of panels c and d do not match their entries: c is for integrated
    stocks and d for stationary ones.
  - >-
    The constant, the differencing and Fisher's factor T - 3 are inferred. That factor ignores
    the fitted VAR, so the rejections level off near 7%; without lost: 3 they level off at 5%.
seed: 41
replications: 10000

parameters: {b: 0.5}
grid:
  panel,d,aggregation: [[a, 0, flow], [b, 1, flow], [c, 1, stock], [d, 0, stock]]
  k: [2, 5, 10, 20, 50, 100]
  a: [0, 0.2, 0.4, 0.6, 0.8]
  T: [100]

dgp:
  observations: =T
  burn_in: =100 + 5*k    # and room for four lags and a difference
  equations: |
    w1 = a*w1[-1] + normal()
    w2 = a*w2[-1] + b*w1[-1] + normal()
    w3 = a*w3[-1] + b*w2[-1] + normal()
    x = d*x[-1] + w1
    y = d*y[-1] + w2
    z = d*z[-1] + w3
  observe: [x, y, z]
  aggregate: {periods: =k, kind: =aggregation, difference: =d == 1}

model: {lags: 4, deterministic: constant}
methods:
  - {use: swanson-granger, name: swanson_granger, between: [x, z], given: [y], lost: 3}
published: table-4.1.csv
