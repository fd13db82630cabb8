title: Johansen's tests, with every kind of hypothesis
seed: 11
replications: 3
levels: [0.05, 0.1]
dgp:
  observations: 60
  burn_in: 20
  vecm:
    alpha: [[-0.4, 0.1, 0, 0], [0, -0.4, 0.2, 0]]
    beta: [x1 - x2, x2 - x3]
    gamma: =[0.2*identity(4)]
    constant: [0.1, 0, 0.2, 0.1]
model: {lags: 2, deterministic: restricted-trend, rank: 2}
bootstrap: {draws: 19, inner_draws: 9}
methods:
  - {use: asymptotic, name: asymptotic-trace, hypothesis: &trace {rank: 2}}
  - {use: asymptotic, name: asymptotic-max, hypothesis: &max {rank: 1, statistic: max-eigenvalue}}
  - {use: asymptotic, name: asymptotic-known, hypothesis: &known {known: [x1 - x2]}}
  - {use: asymptotic, name: asymptotic-all-known, hypothesis: &all-known {known: [x1 - x2, x2 - x3]}}
  - {use: asymptotic, name: asymptotic-beta, hypothesis: &beta {beta: [x1 - x2, x2 - x3, trend]}}
  - {use: asymptotic, name: asymptotic-alpha, hypothesis: &alpha {alpha: [x1, x2, x3]}}
  - {use: asymptotic, name: asymptotic-alpha-beta, hypothesis: &alpha-beta {alpha: [x1, x2, x3], beta: [x1, x2, x3]}}
  - {use: asymptotic, name: asymptotic-alpha-known, hypothesis: &alpha-known {alpha: [x1, x2, x3], known: [x1 - x2]}}
  - {use: asymptotic, name: asymptotic-vectors, hypothesis: &vectors {vectors: [[x1, x2], [x2, x3, trend]]}}
  - {use: asymptotic, name: asymptotic-one-vector, hypothesis: {vectors: [[x1, x2]]}}
  - {use: asymptotic, name: asymptotic-given-beta, hypothesis: *alpha, model: {beta: [x1 - x2, x2 - x3]}}
  - {use: asymptotic, name: asymptotic-critical, hypothesis: *trace, critical_values: {0.05: 25}}
  - {use: asymptotic, name: asymptotic-no-drift, hypothesis: {rank: 2, drift: false}, model: {deterministic: constant}}
  - {use: reinsel-ahn, name: reinsel-ahn-trace, hypothesis: *trace}
  - {use: reinsel-ahn, name: reinsel-ahn-known, hypothesis: *known}
  - {use: reinsel-ahn, name: reinsel-ahn-lost, hypothesis: *beta, lost: 5}
  - {use: linear-rank, hypothesis: *trace}
  - {use: linear-rank, name: linear-rank-factor, hypothesis: *max, factor: 55}
  - {use: bartlett, name: bartlett-trace, hypothesis: *trace}
  - {use: bartlett, name: bartlett-known, hypothesis: *known}
  - {use: bartlett, name: bartlett-known-restricted, hypothesis: *known, estimates: restricted}
  - {use: bartlett, name: bartlett-known-true, hypothesis: *known, estimates: "true"}
  - {use: bartlett, name: bartlett-all-known, hypothesis: *all-known}
  - {use: bartlett, name: bartlett-beta, hypothesis: *beta}
  - {use: bartlett, name: bartlett-beta-unrestricted, hypothesis: *beta, estimates: unrestricted}
  - {use: bartlett, name: bartlett-alpha, hypothesis: *alpha, model: {deterministic: none}}
  - use: bartlett
    name: bartlett-alpha-given-beta
    hypothesis: *alpha
    estimates: unrestricted
    model: {deterministic: none, beta: [x1 - x2, x2 - x3]}
  - {use: bootstrap, name: bootstrap-trace, hypothesis: *trace}
  - {use: bootstrap, name: bootstrap-rank-0, hypothesis: {rank: 0}}
  - {use: bootstrap, name: bootstrap-max, hypothesis: *max}
  - {use: bootstrap, name: bootstrap-known, hypothesis: *known}
  - {use: bootstrap, name: bootstrap-known-restricted, hypothesis: *known, estimates: restricted}
  - {use: bootstrap, name: bootstrap-all-known, hypothesis: *all-known}
  - {use: bootstrap, name: bootstrap-beta, hypothesis: *beta}
  - {use: bootstrap, name: bootstrap-beta-unrestricted, hypothesis: *beta, estimates: unrestricted}
  - {use: bootstrap, name: bootstrap-alpha, hypothesis: *alpha}
  - {use: bootstrap, name: bootstrap-alpha-beta, hypothesis: *alpha-beta}
  - {use: bootstrap, name: bootstrap-alpha-known, hypothesis: *alpha-known}
  - {use: bootstrap, name: bootstrap-given-beta, hypothesis: *alpha, model: {beta: [x1 - x2, x2 - x3]}}
  - {use: bootstrap, name: bootstrap-vectors, hypothesis: *vectors}
  - {use: bootstrap, name: bootstrap-vectors-unrestricted, hypothesis: *vectors, estimates: unrestricted}
  # The mean of the draws shows every bit of them, which a share of 19 does not.
  - {use: bootstrap-bartlett, name: mean-trace, hypothesis: *trace}
  - {use: bootstrap-bartlett, name: mean-rank-0, hypothesis: {rank: 0}}
  - {use: bootstrap-bartlett, name: mean-max, hypothesis: *max}
  - {use: bootstrap-bartlett, name: mean-known, hypothesis: *known}
  - {use: bootstrap-bartlett, name: mean-known-restricted, hypothesis: *known, estimates: restricted}
  - {use: bootstrap-bartlett, name: mean-all-known, hypothesis: *all-known}
  - {use: bootstrap-bartlett, name: mean-beta, hypothesis: *beta}
  - {use: bootstrap-bartlett, name: mean-beta-unrestricted, hypothesis: *beta, estimates: unrestricted}
  - {use: bootstrap-bartlett, name: mean-alpha, hypothesis: *alpha}
  - {use: bootstrap-bartlett, name: mean-alpha-beta, hypothesis: *alpha-beta}
  - {use: bootstrap-bartlett, name: mean-alpha-known, hypothesis: *alpha-known}
  - {use: bootstrap-bartlett, name: mean-given-beta, hypothesis: *alpha, model: {beta: [x1 - x2, x2 - x3]}}
  - {use: bootstrap-bartlett, name: mean-vectors, hypothesis: *vectors}
  - {use: bootstrap-bartlett, name: mean-vectors-unrestricted, hypothesis: *vectors, estimates: unrestricted}
  - {use: fdb1, name: fdb1-trace, hypothesis: *trace, draws: 99}
  - {use: fdb1, name: fdb1-known, hypothesis: *known, draws: 99}
  - {use: fdb1, name: fdb1-known-restricted, hypothesis: *known, estimates: restricted, draws: 99}
  - {use: fdb1, name: fdb1-alpha, hypothesis: *alpha}
  - {use: fdb1, name: fdb1-vectors, hypothesis: *vectors}
  - {use: fdb2, name: fdb2-trace, hypothesis: *trace, draws: 99}
  - {use: fdb2, name: fdb2-known, hypothesis: *known, draws: 99}
  - {use: fdb2, name: fdb2-beta-unrestricted, hypothesis: *beta, estimates: unrestricted}
  - {use: double, name: double-trace, hypothesis: *trace}
  - {use: double, name: double-known, hypothesis: *known, draws: 39, inner_draws: null}
  - {use: double, name: double-beta, hypothesis: *beta}
  - {use: double, name: double-vectors, hypothesis: *vectors, draws: 9, inner_draws: 4}
  - {use: selection, hypothesis: {vectors: [[x1, x2], [x2, x3]]}}
  - {use: selection, name: selection-theory, hypothesis: *all-known, theory: [x1 - x2, x2 - x3], top: 3, level: 0.1}
  - {use: selection, name: selection-reinsel-ahn, hypothesis: *vectors, correction: reinsel-ahn, keep_level: 0.02}
  - {use: selection, name: selection-bartlett, hypothesis: *vectors, correction: bartlett}
