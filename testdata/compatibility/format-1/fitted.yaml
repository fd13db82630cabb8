title: A fitted process and separate restrictions
seed: 3
replications: 24
dgp:
  fitted: {data: denmark.csv, columns: [LRM, LRY, IBO, IDE]}
model: {lags: 2, deterministic: restricted-constant, seasons: 4, rank: 2}
hypothesis: {vectors: [[LRM - LRY, IBO - IDE, constant], [IBO, IDE, constant]]}
methods: [asymptotic, {use: bootstrap, draws: 9, estimates: unrestricted}]
