title: "Bayer and Hanck (2013), Table 4: sizes of bootstrap tests of no cointegration, alone and combined"
notes:
  - >-
    The tests have a constant, a trend and the true lag order. c = 0 is the source's name for the null.
    It has 5,000 replications of 10,000 draws: use --replications 5000 --set draws=10000 for those.
  - >-
    lmax is Johansen's largest eigenvalue and ADF is Engle and Granger's t. Wald and ECR test the lagged
    levels of a conditional model. naive rejects if lmax or ADF does. fisher-EJ is -2 times the sum of
    the logs of their two p-values, judged by its own distribution over the same draws.
  - >-
    All tests draw from one process, that of Swensen (2006), here without a quadratic trend. lmax is a
    formula for that reason: the built-in bootstrap of a rank keeps the fitted trend of the differences,
    and with Swensen's estimates it rejects 7%. The paper's Algorithm 1 keeps the estimated
    deterministic terms, and does not say that it drops that trend.
seed: 2013
replications: 1000
measures: [rejection]

parameters:
  draws: 199
  omega: "={A: [[3, 1.5], [1.5, 1]], B: identity(2), C: diagonal([8/9, 5/9]), D: identity(3)}[dgp]"
grid:
  dgp,p,k: [[A, 2, 1], [B, 2, 2], [C, 2, 1], [D, 3, 2]]
  T: [50, 100, 150, 200]
  c: [0]
null_cells: {}

dgp:
  observations: =T
  burn_in: 30
  presample: 0
  vecm:
    gamma: =repeat(0.2*identity(p), k - 1)
    omega: =omega

statistics:
  lmax:
    tail: upper
    hypothesis: {rank: 0, drift: false}
    formula: |
      statistic = johansen(model.variables, model.lags, model.deterministic).max_eigenvalue[0]
  naive:
    tail: lower
    formula: |
      statistic = min(p_value('lmax-boot'), p_value('ADF-boot'))
      p_value = statistic
  fisher:
    tail: upper
    formula: |
      # A bootstrap p-value may be zero.
      evidence(p) = -2*log(max(p, 0.5/draws))
      statistic = evidence(p_value('lmax-boot')) + evidence(p_value('ADF-boot'))

model: {lags: =k, deterministic: trend}
hypothesis: {rank: 0, drift: false}
bootstrap: {draws: =draws, estimates: swensen}
methods:
  - {use: bootstrap, name: lmax-boot, test: lmax}
  - {use: bootstrap, name: ADF-boot, test: engle-granger}
  - {use: naive, name: naive-boot}
  - {use: bootstrap, name: fisher-EJ-boot, test: fisher}
  - {use: bootstrap, name: Wald-boot, test: error-correction-wald}
  - {use: bootstrap, name: ECR-boot, test: error-correction-t}
published: table-4.csv
