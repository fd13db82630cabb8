title: Do tests for complex unit roots keep one distribution across frequencies and dynamics?
notes:
  - >-
    Ooms (1994, appendix 2.2) reports these experiments in words. The process is
    (1 - 2 cos(w) L + L^2)(1 + rho L) y = e, with w = 2 pi/period. Each column should have the
    percentiles of tau_mu2 in Table A2.2.4: -4.00, -3.38 and -3.07. With rho other than 0
    the two-step test keeps them, and the augmented one does not.
seed: 1984
replications: 10000
measures: [quantile]
quantiles: [0.01, 0.05, 0.1]

grid:
  period,rho: [[3, 0], [6, 0], [4, -0.8], [4, -0.5], [4, 0.5], [4, 0.8]]

dgp:
  observations: 100
  burn_in: 100
  equations: |
    v = -rho*v[-1] + normal()
    y = 2*cos(2*pi/period)*y[-1] - y[-2] + v
  observe: [y]

methods:
  - {use: unit-root, name: plain, frequencies: [=1/period], when: =rho == 0}
  - {use: unit-root, name: augmented, frequencies: [=1/period], model: {lags: 2}}
  - {use: unit-root, name: two_step, frequencies: [=1/period], model: {lags: 2}, two_step: true}
