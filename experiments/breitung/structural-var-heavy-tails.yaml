title: "What breaks the likelihood ratio test of a structural VAR?"
notes:
  - >-
    The estimators are those of Breitung, chapter 2; the design is ours. The model has one true
    over-identifying restriction.
  - >-
    Independent heavy tails do no harm. Shocks that share their volatility, as multivariate t ones
    do, break the likelihood ratio test and ML's intervals. GMM withstands them.
seed: 2000
replications: 3000
measures: [rejection, coverage]

grid:
  shocks: [normal, independent-t, multivariate-t]
  T: [100, 400]

dgp:
  observations: =T
  burn_in: 50
  equations: |
    common = shocks == 'multivariate-t' ? sqrt(5/chisq(5)) : 1
    u1 = shocks == 'independent-t' ? student(5) : common*normal()
    u2 = shocks == 'independent-t' ? student(5) : common*normal()
    u3 = shocks == 'independent-t' ? student(5) : common*normal()
    x1 = 0.5*x1[-1] + u1
    x2 = 0.5*x2[-1] + 0.5*u1 - 0.5*u3 + u2
    x3 = 0.5*x3[-1] + u3
  observe: [x1, x2, x3]

model: {lags: 1, deterministic: constant}
methods:
  - {use: svar, name: ml, b: [x2.x1, x2.x3], coefficients: [b.x2.x1], truth: {b.x2.x1: -0.5}}
  - {use: svar, name: gmm, estimator: gmm, b: [x2.x1, x2.x3], coefficients: [b.x2.x1], truth: {b.x2.x1: -0.5}}
