title: The reasons of failed replications
seed: 20
replications: 6
grid:
  fault: [overflow, not-a-number, collinear, explosive]
dgp:
  observations: 60
  equations: |
    e = normal()
    x1 = (fault == 'overflow' and t > 50 ? 1e60 : fault == 'explosive' ? 1.68 : 1)*x1[-1] + e
    x2 = fault == 'collinear' ? 2*x1 : x2[-1] + normal() + (fault == 'not-a-number' ? log(e + 2.3) : 0)
  observe: [x1, x2]
model: {lags: 2, rank: 1}
hypothesis: {known: [x1 - x2]}
bootstrap: {draws: 39}
methods:
  - asymptotic
  - bartlett
  - bootstrap
  - fdb1
  - engle-granger
  - {use: granger, cause: [x1]}
  - {use: estimate, coefficients: [beta]}
