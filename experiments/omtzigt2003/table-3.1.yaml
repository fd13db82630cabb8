title: "Omtzigt (2003), Table 3.1: how often the automated search finds the true model"
notes:
  - >-
    The classes describe the model that is ranked first. a: the true model. b and c: it
    lacks one or two of the true restrictions. d and e: it has one or two more. f: any
    other model. g: every model was rejected. in_top5: the true model is among the first
    five. true_accepted: a direct test does not reject the true model.
  - >-
    Experiments 1 to 3 vary the roots of the two relations; 4 and 5 have one lag and 6 has
    three; 7 fits two lags to the process of 6; 8 is 1 with the theory vector x1 + x2 + x3;
    9 is 1 with 1000 observations.
  - >-
    The printed equations contradict the printed beta twice. We follow beta: the other
    variables enter x1 and x3 with a minus sign, without which the theory vector of
    experiment 8 would be false, and the trend has the coefficient 0.02, not 0.007. They
    enter with one lag, as printed. The thesis does not say whether the observations
    include the initial rows; here they do.
  - >-
    Experiment 5 does not reproduce: the true model comes first in about 30% of samples,
    and the table has 44.8%. In the thesis' equation (3.1) a model with one lag has no
    constant; we keep the constant, as its text does. Five single figures in experiments 1,
    3, 4 and 7 are also off by about three standard errors. Each has a note.
seed: 2003
replications: 500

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
  vectors: [[x1, x2, x3, trend], [x3, x4, x5]]
methods:
  - {use: selection, when: =experiment != 8}
  - use: selection
    when: =experiment == 8
    theory: [x1 + x2 + x3]
    hypothesis:
      vectors: [[x1 + x2 + x3, trend], [x3, x4, x5]]
published: table-3.1.csv
