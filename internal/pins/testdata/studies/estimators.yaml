title: Estimators, forecasts, causality and structural models
seed: 17
replications: 3
dgp:
  observations: 80
  burn_in: 20
  vecm:
    alpha: [[-0.4, 0, 0.2]]
    beta: [x1 - x3]
    gamma: [[[0.3, 0.1, 0], [0, 0.2, 0], [0.1, 0, 0.2]]]
    omega: [[1, 0.5, 0.2], [0.5, 1, 0.4], [0.2, 0.4, 1]]
model: {lags: 2, deterministic: constant, rank: 1}
methods:
  - {use: estimate, coefficients: [beta, alpha, pi.x1, gamma1.x1, phi, a2.x3]}
  - {use: estimate, name: estimate-egls, estimator: egls, error_scale: 80, df_correction: true}
  - {use: estimate, name: estimate-two-stage, estimator: two-stage}
  - {use: estimate, name: estimate-ls, estimator: ls, coefficients: [pi.x1]}
  - {use: estimate, name: estimate-minnesota, estimator: minnesota, prior: {lambda: 0.3, theta: 0.5}, coefficients: [a1.x1]}
  - {use: estimate, name: estimate-known, restrict: {known: [x1 - x3]}}
  - {use: estimate, name: estimate-beta, restrict: {beta: [x1, x3]}}
  - {use: estimate, name: estimate-egls-beta, estimator: egls, restrict: {beta: [x1, x3]}}
  - {use: estimate, name: estimate-alpha, restrict: {alpha: [x1, x3]}}
  - {use: estimate, name: estimate-vectors, restrict: {vectors: [[x1, x3], [x2, x3]]}, model: {rank: 2}}
  - {use: estimate, name: estimate-fix, fix: {alpha1.x2: 0, gamma1.x2.x1: 0}}
  - {use: estimate, name: estimate-truth, truth: {phi.x1.constant: 0}}
  - t-test
  - {use: t-test, name: t-test-values, estimator: egls, values: {beta1.x3: -0.9}}
  - {use: forecast, horizons: [1, 4]}
  - {use: forecast, name: forecast-ls, estimator: ls, df_correction: true, of: [x2]}
  - {use: forecast, name: forecast-restricted, restrict: {known: [x1 - x3]}, of: [x1]}
  - {use: impulse-response, name: response-plain, horizons: [3], to: [x1]}
  - {use: impulse-response, name: response-hall, draws: 39, horizons: [1, 5], of: [x1], to: [x3]}
  - use: impulse-response
    name: response-orthogonal
    draws: 39
    shock: orthogonal
    cumulative: true
    interval: percentile
    estimator: ls
    of: [x3]
  - {use: impulse-response, name: response-fixed, draws: 39, shock: orthogonal, horizons: [0], of: [x1]}
  - {use: granger, cause: [x2]}
  - {use: granger, name: granger-augmented, effect: [x2], extra_lags: 1, f: true}
  - {use: instantaneous-causality, cause: [x1]}
  - {use: structural-equation, equation: &equation "x1 ~ x2 + x1[-1] + x3[-1]", truth: &truth [0.5, 0.9, 0.4]}
  - {use: structural-equation, name: equation-ols, estimator: ols, equation: *equation, truth: *truth}
  - {use: structural-equation, name: equation-augmented, estimator: lag-augmented-2sls, equation: *equation, truth: *truth}
  - use: structural-equation
    name: equation-modified
    estimator: modified-2sls
    bandwidth: 5
    equation: *equation
    test: [[1, 0, 0]]
    values: [0.5]
  - use: structural-equation
    name: equation-exogenous
    equation: x1 ~ x3 + x1[-1]
    model: {variables: [x1, x3], exogenous: [x2]}
  - {use: simultaneous, estimator: 2sls}
  - {use: simultaneous, name: simultaneous-3sls, estimator: 3sls, coefficients: [pi], scale: 9}
  - {use: simultaneous, name: simultaneous-fiml, estimator: fiml}
  - causal-chain
  - {use: causal-chain, name: causal-chain-order, order: [x2, x1, x3], model: {rank: null}}
  - {use: swanson-granger, between: [x1, x3], given: [x2]}
  - {use: swanson-granger, name: swanson-granger-lost, between: [x1, x2], lost: 3}
  - {use: outlier, at: 40, decay: 0.7}
  - {use: outlier, name: outlier-additive, at: 10, kinds: [additive], model: {rank: null}}
  - {use: impact-factors, factors: [dx1.beta1, dx3.dx1, beta1.beta1]}
  - {use: impact-factors, name: impact-factors-i2, i1_trends: 1, model: {deterministic: restricted-trend}, factors: [d2x1.multi1]}
  - {use: i2-test, rank: 1, i1_trends: 1, model: {deterministic: restricted-trend}}
  - {use: i2-test, name: i2-test-seasons, rank: 0, i1_trends: 0, model: {deterministic: restricted-trend, lags: 3, seasons: 4}}
