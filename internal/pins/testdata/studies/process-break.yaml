seed: 19
replications: 3
dgp: {observations: 40, vecm: {variables: [x1, x2], errors: {break: {at: 20, factor: 4}}}}
model: {lags: 2, deterministic: none}
methods: [{use: granger, cause: [x1]}, {use: unit-root, statistic: coefficient}]
