title: Rejection frequencies at pooled critical values
seed: 22
replications: 100
dgp: {observations: 50, vecm: {alpha: [[-0.4, 0.1]], beta: [x1 - x2]}}
model: {lags: 2, rank: 1}
hypothesis: {known: [x1 - x2]}
methods: [warp-speed, {use: warp-speed, name: warp-engle-granger, test: engle-granger}]
