title: The automated search with small-sample corrections
notes:
  - >-
    The experiments and samples are those of omtzigt2003/table-3.1, whose notes explain
    them and the measures. There the search rejects the true model in up to 44% of samples.
    Here every test in the search is corrected.
  - >-
    No Bartlett factor is known for separate restrictions on each vector. bartlett uses
    that of a hypothesis beta = H phi with as many degrees of freedom, at the unrestricted
    estimates.
  - >-
    The corrections reject the true model less often, but mostly do not find it more often:
    they also let through more false models with extra restrictions, and those rank higher.
    See the paired differences with 'coordinator report --minus uncorrected'.
seed: 2003
replications: 2000

grid:
  experiment: [1, 2, 3, 4, 5, 6, 7, 8, 9]
parameters:
  roots: >-
    =[[0.6, 0.2, 0], [0.8, 0.2, 0], [0.8, 0.6, 0], [0.6, 0, 0], [0.8, 0, 0],
    [0.6, 0.2, 0.2], [0.6, 0.2, 0.2], [0.6, 0.2, 0], [0.6, 0.2, 0]][experiment - 1]
  k: =[2, 2, 2, 1, 1, 3, 2, 2, 2][experiment - 1]
  T: "=experiment == 9 ? 1000 : 100"
  # 1 - c1 L - c2 L^2 - c3 L^3 is the product of the three (1 - root L), and a its value at L = 1.
  c1: =roots[0] + roots[1] + roots[2]
  c2: =-roots[0]*roots[1] - roots[0]*roots[2] - roots[1]*roots[2]
  c3: =roots[0]*roots[1]*roots[2]
  a: =1 - c1 - c2 - c3
  theory: '=experiment == 8 ? ["x1 + x2 + x3"] : []'

dgp:
  observations: =T
  burn_in: 100
  presample: 0
  equations: |
    x1 = c1*x1[-1] + c2*x1[-2] + c3*x1[-3] - a*(x2[-1] + x3[-1] + 0.02*t) + 0.01*normal()
    x2 = x2[-1] + 0.01*normal()
    x3 = c1*x3[-1] + c2*x3[-2] + c3*x3[-3] - a*(x4[-1] + x5[-1]) + 0.01*normal()
    x4 = x4[-1] + 0.01*normal()
    x5 = x5[-1] + 0.01*normal()
  observe: [x1, x2, x3, x4, x5]

model: {lags: =k, deterministic: restricted-trend, rank: 2}
hypothesis:
  vectors: '=[experiment == 8 ? ["x1 + x2 + x3", "trend"] : ["x1", "x2", "x3", "trend"], ["x3", "x4", "x5"]]'
measures: [class_a, in_top5, true_accepted, unconverged]
methods:
  - {use: selection, name: uncorrected, theory: =theory}
  - {use: selection, name: reinsel-ahn, theory: =theory, correction: reinsel-ahn}
  - {use: selection, name: bartlett, theory: =theory, correction: bartlett}
