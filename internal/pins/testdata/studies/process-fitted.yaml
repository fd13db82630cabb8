seed: 19
replications: 3
grid: {errors: [normal, student]}
dgp:
  fitted:
    data: denmark.csv
    columns: [LRM, LRY, IBO, IDE]
    hypothesis: &restrictions {beta: [LRM - LRY, IBO - IDE, constant]}
    errors: =errors
model: {lags: 2, deterministic: restricted-constant, seasons: 4, rank: 1}
hypothesis: *restrictions
methods: [asymptotic]
