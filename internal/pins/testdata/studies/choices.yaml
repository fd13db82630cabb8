title: Choices of the rank and of the lags, on enough samples to tell them apart
seed: 14
replications: 20
dgp:
  observations: 50
  vecm: {alpha: [[-0.3, 0.1, 0]], beta: [x1 - x2], gamma: "=[0.35*identity(3)]"}
model: {lags: 2, deterministic: restricted-constant}
bootstrap: {draws: 19, inner_draws: 9}
methods:
  - rank-choice
  - {use: rank-choice, name: choice-max, hypothesis: {statistic: max-eigenvalue}, level: 0.1}
  - {use: rank-choice, name: choice-no-drift, hypothesis: {drift: false}, model: {deterministic: constant}}
  - {use: rank-choice, name: choice-reinsel-ahn, test: reinsel-ahn}
  - {use: rank-choice, name: choice-bartlett, test: bartlett}
  - {use: rank-choice, name: choice-bootstrap, test: bootstrap}
  - {use: rank-choice, name: choice-wild, test: bootstrap, errors: rademacher}
  - {use: rank-choice, name: choice-fdb1, test: fdb1}
  - {use: rank-choice, name: choice-fdb2, test: fdb2}
  - {use: rank-choice, name: choice-mean, test: bootstrap-bartlett}
  - {use: rank-choice, name: choice-double, test: double}
  - {use: rank-choice, name: choice-hq, test: bootstrap, model: {lags: 3, lag_choice: hq}}
  - {use: fdb1, name: fdb1-hq, hypothesis: {rank: 1}, model: {lags: 3, lag_choice: hq}}
  - {use: double, name: double-aic, hypothesis: {rank: 1}, model: {lags: 3, lag_choice: aic}}
  - {use: bartlett, name: bartlett-bic, hypothesis: {known: [x1 - x2]}, model: {rank: 1, lags: 3, lag_choice: bic}}
  - {use: reinsel-ahn, name: reinsel-ahn-aic, hypothesis: {rank: 1}, model: {lags: 3, lag_choice: aic}}
  - {use: linear-rank, name: linear-rank-aic, hypothesis: {rank: 1}, model: {lags: 3, lag_choice: aic}}
  - {use: i2-choice, model: {deterministic: restricted-trend}}
  - {use: i2-choice, name: i2-choice-level, level: 0.2, model: {deterministic: restricted-trend}}
  - {use: outlier-kind, at: 25, decay: 0.8, model: {rank: 1}}
  - {use: outlier-kind, name: outlier-two-kinds, at: 30, kinds: [additive, innovational]}
