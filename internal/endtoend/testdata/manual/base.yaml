parameters: {T: 100}
dgp: {observations: 100, vecm: {alpha: [[-0.5, 0, 0, 0, 0]], beta: [x1 - x2]}}
model: {lags: 2, deterministic: constant, rank: 1}
hypothesis: {known: [x1 - x2]}
bootstrap: {draws: 19}
methods: [asymptotic]
