title: "Breitung, Table 5.4: size of unit-root tests under nonlinear dynamics"
notes:
  - >-
    The processes are bilinear, with a varying coefficient, with a threshold, and with a
    stochastic unit root. The bilinear coefficient phi is not printed; 0.9 is inferred from the table.
  - >-
    The vcm row does not follow from the process as printed. It does with
    --set amplitude=0.8, for which the text gives no support.
seed: 54
replications: 10000

parameters: {phi: 0.9, amplitude: 1}
grid:
  process: [bilin, vcm, tar, stur]
  T: [200]

dgp:
  observations: =T
  presample: 0
  equations: |
    e = normal()
    a = 0.6*a[-1] + 0.01*normal()    # the stochastic root less one
    dy = e + (process == "bilin" ? phi*e[-1]*dy[-1] :
              process == "vcm" ? amplitude*cos(2*pi*t/T)*dy[-1] :
              process == "tar" ? (abs(e) < 2 ? 0 : -0.2)*y[-1] : a*y[-1])
    y = y[-1] + dy
  observe: [y]

model: {lags: 2, deterministic: trend}
methods:
  - {use: unit-root, name: adf1}
  - {use: variance-ratio, name: variance_ratio}
published: table-5.4.csv
