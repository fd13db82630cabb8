title: One draw in each replication
seed: 22
replications: 3
grid: {scheme: [resample, rademacher]}
dgp: {observations: 50, vecm: {alpha: [[-0.4, 0.1]], beta: [x1 - x2]}}
model: {lags: 2, rank: 1}
hypothesis: {known: [x1 - x2]}
bootstrap: {errors: =scheme}
methods: [warp-speed, {use: warp-speed, name: warp-engle-granger, test: engle-granger}]
