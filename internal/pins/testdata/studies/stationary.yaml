title: The stationary VAR
seed: 18
replications: 3
dgp: {observations: 50, start: stationary, vecm: {levels: &levels [[[0.5, 0.1], [0.2, 0.4]]]}}
model: {lags: 1}
methods:
  - {use: var-coefficients, coefficients: *levels}
  - {use: var-coefficients, name: var-coefficients-omega, coefficients: *levels, omega: =identity(2)}
  - {use: var-bartlett, coefficients: *levels}
  - {use: var-bartlett, name: var-bartlett-omega, coefficients: [[[0.5]]], omega: [[1]], variables: [x2]}
  - blanchard-quah
  - {use: blanchard-quah, name: blanchard-quah-impact, coefficients: [impact], scale: 2, model: {lags: 2}}
  - {use: impact-factors, model: {rank: 2}}
  - {use: structural-equation, equation: "x1 ~ x1[-1] + x2[-1]"}
