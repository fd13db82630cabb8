title: "Pesavento (2004), Table 2: size-adjusted power of four tests of no cointegration"
notes:
  - >-
    The error of the relation has the root 1 - c/T, and R2 is the squared correlation of its shock
    with that of x. No lagged difference is fitted.
  - >-
    ADF is Engle and Granger's t, and lmax is Johansen's largest eigenvalue. ECR and Wald come from the
    regression of dy on y[-1], x[-1] and dx: the t-ratio of y[-1], and the test of both levels.
  - >-
    With no deterministic terms, ECR and lmax have less power than is printed, by up to 16 and 7 points
    at 40,000 replications. The paper's definitions give no cause. Its large-sample Table 1 is higher
    too: at R2 = 0.7 and c = 5 it has 42.5 for ECR, where Table 2 has 50.9 and this study 34.8.
seed: 2004
replications: 5000
measures: [size_adjusted]

parameters: {T: 100}
grid:
  case: [none, constant, trend]
  R2: [0, 0.3, 0.7]
  c: [0, 5, 10, 15, 20]
null_cells: {c: 0}

dgp:
  observations: =T
  presample: 0
  equations: |
    v = normal()
    x = x[-1] + v
    u = (1 - c/T)*u[-1] + sqrt(R2)*v + sqrt(1 - R2)*normal()
    y = x + u
  observe: [y, x]

model: {lags: 1, deterministic: =case}
methods:
  - {use: engle-granger, name: ADF}
  - {use: error-correction-t, name: ECR}
  - {use: error-correction-wald, name: Wald}
  - {use: asymptotic, name: lmax, hypothesis: {rank: 0, statistic: max-eigenvalue}}
published: table-2.csv
