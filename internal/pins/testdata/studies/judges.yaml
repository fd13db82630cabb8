title: Bootstraps of other tests than Johansen's, lag choices, joint tests and the rank by a criterion
seed: 15
replications: 3
dgp: {observations: 50, vecm: {alpha: [[-0.2, 0.1, 0]], beta: [x1 - x2], gamma: "=[0.3*identity(3)]"}}
model: {lags: 2, deterministic: restricted-constant, rank: 1}
bootstrap: {draws: 19, inner_draws: 5}
methods:
  - {use: bootstrap-bartlett, name: adf, test: unit-root, errors: wild-gaussian}
  - {use: fdb1, name: adf-maic, test: unit-root, model: {lags: 4, min_lags: 2, lag_choice: maic}}
  - {use: bootstrap, name: adf-again, test: unit-root, model: {lags: 4, lag_choice: aic}, repeat_lag_choice: true}
  - {use: fdb2, name: seasonal, test: {use: unit-root, season: 4, frequency: 0.5}}
  - {use: double, name: eg, test: engle-granger}
  - {use: bootstrap, name: po, test: phillips-ouliaris, errors: block}
  - {use: bootstrap-bartlett, name: swensen, hypothesis: {rank: 1}, estimates: swensen}
  - {use: bootstrap-bartlett, name: granger-mean, test: {use: granger, cause: x2, effect: x1}}
  - {use: bootstrap-bartlett, name: chain-mean, test: causal-chain}
  - {use: bootstrap-bartlett, name: t-mean, test: {use: t-test, coefficients: [beta1.x2, alpha1.x1]}}
  - {use: t-test, name: one-sided, values: {alpha1.x2: 0}, alternative: greater}
  - {use: t-test, name: joint, coefficients: [beta1.x2, beta1.x3, alpha], joint: f}
  - rank-criterion
  - {use: rank-criterion, name: with-lags, criterion: hq, joint: true, model: {lags: 3}}
