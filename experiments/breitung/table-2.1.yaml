title: "Breitung, Table 2.1: sqrt(T) times the RMSE of 2SLS, 3SLS and FIML"
notes:
  - >-
    The fitted system is dy1 = phi dy2 + w1 and dy2 = pi21 y1[-1] + pi22 y2[-1] + w2,
    in which phi = 0 and pi22 = -1.
  - >-
    The text gives the errors unit variances and a covariance of 0.5, but the columns for
    T = 1000 are the limits for variances of 1 and 2 and a covariance of 1. For the design
    as printed, use --set variance=1 --set covariance=0.5.
seed: 21
replications: 1000
measures: [rmse]

parameters:
  variance: 2
  covariance: 1
  element: '=parameter == "phi" ? "phi.y1.y2" : parameter == "pi21" ? "pi.y2.y1" : "pi.y2.y2"'
grid:
  pi21: [1, 0.5, 0.2]
  parameter: [phi, pi21, pi22]
  T: [100, 1000]

dgp:
  observations: =T
  equations: |
    e1 = normal()
    y1 = y1[-1] + e1
    y2 = pi21*y1[-1] + covariance*e1 + sqrt(variance - covariance^2)*normal()
  observe: [y1, y2]

model: {lags: 1, deterministic: none, rank: 1}
methods:
  - {use: simultaneous, name: 2sls, estimator: 2sls, coefficients: [=element], scale: =sqrt(T)}
  - {use: simultaneous, name: 3sls, estimator: 3sls, coefficients: [=element], scale: =sqrt(T)}
  - {use: simultaneous, name: fiml, estimator: fiml, coefficients: [=element], scale: =sqrt(T)}
published: table-2.1.csv
