seed: 23
replications: 3
grid: {errors: [resample, wild, mammen]}
dgp:
  fitted: {data: denmark.csv, columns: [LRM, LRY], exogenous: diff(IBO), from: 1975, errors: =errors}
model: {lags: 2, rank: 1, variables: [LRM, LRY]}
hypothesis: {rank: 1}
methods: [asymptotic]
