title: Every bootstrap scheme at every level of the bootstrap
seed: 12
replications: 3
grid:
  scheme,length: [[resample, 0], [gaussian, 0], [rademacher, 0], [mammen, 0], [block, 0], [block, 7]]
dgp: {observations: 50, vecm: {alpha: [[-0.4, 0.1, 0]], beta: [x1 - x2]}}
model: {lags: 2, deterministic: restricted-constant, rank: 1}
hypothesis: {known: [x1 - x2]}
bootstrap: {draws: 39, inner_draws: 19, errors: =scheme, block_length: "=length > 0 ? length : nil"}
methods:
  - bootstrap
  - bootstrap-bartlett
  - fdb1
  - fdb2
  - double
  - {use: bootstrap-bartlett, name: mean-trace, hypothesis: {rank: 1}, model: {deterministic: constant}}
  - {use: impulse-response, of: [x1], to: [x2], horizons: [2]}
