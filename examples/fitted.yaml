title: The size of a test for data like the Danish money demand
notes: The data are those of Johansen and Juselius (1990), as distributed with the R package urca.
seed: 1
replications: 2000
null_cells: {}

dgp:
  # The process is the model below, estimated from the file with the null imposed.
  # It starts from the data's first rows, and has as many observations.
  fitted:
    data: denmark.csv
    columns: [LRM, LRY, IBO, IDE]
    hypothesis: &null-hypothesis
      beta: [LRM - LRY, IBO - IDE, constant]

model: {lags: 2, deterministic: restricted-constant, seasons: 4, rank: 1}
hypothesis: *null-hypothesis
bootstrap: {draws: 199}
methods: [asymptotic, bartlett, bootstrap, fdb1]
