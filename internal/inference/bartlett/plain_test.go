package bartlett

import (
	"math/rand/v2"

	"gonum.org/v1/gonum/mat"
)

// This file states the formulas as they are written, with Kronecker products
// and truncated series, as a yardstick for the closed forms.

func mul(factors ...mat.Matrix) *mat.Dense {
	out := mat.DenseCopyOf(factors[0])
	for _, f := range factors[1:] {
		var next mat.Dense
		next.Mul(out, f)
		out = &next
	}
	return out
}

// plus is a + w b.
func plus(a mat.Matrix, w float64, b mat.Matrix) *mat.Dense {
	var out mat.Dense
	out.Scale(w, b)
	out.Add(a, &out)
	return &out
}

func inv(a mat.Matrix) *mat.Dense {
	var out mat.Dense
	if err := out.Inverse(a); err != nil {
		panic(err)
	}
	return &out
}

func kron(a, b mat.Matrix) *mat.Dense {
	var out mat.Dense
	out.Kronecker(a, b)
	return &out
}

func place(into *mat.Dense, i, j int, block mat.Matrix) {
	rows, cols := block.Dims()
	into.Slice(i, i+rows, j, j+cols).(*mat.Dense).Copy(block)
}

func plainState(m Model) (P, Q *mat.Dense) {
	p, r, k := m.shape()
	n := r + p*(k-1)
	P, Q = mat.NewDense(n, n, nil), mat.NewDense(n, p, nil)
	if r > 0 {
		place(P, 0, 0, plus(eye(r), 1, mul(m.Beta.T(), m.Alpha)))
		place(Q, 0, 0, m.Beta.T())
	}
	for j, gamma := range m.Gamma {
		place(P, r, r+j*p, gamma)
		if r > 0 {
			place(P, 0, r+j*p, mul(m.Beta.T(), gamma))
			place(P, r, 0, m.Alpha)
		}
		if j > 0 {
			place(P, r+j*p, r+(j-1)*p, eye(p))
		}
		place(Q, r, 0, eye(p))
	}
	return P, Q
}

func spectralRadius(m Model) (radius float64) {
	P, _ := plainState(m)
	var e mat.Eigen
	e.Factorize(P, mat.EigenNone)
	for _, z := range e.Values(nil) {
		radius = max(radius, mat.Norm(dense(1, real(z), imag(z)), 2))
	}
	return radius
}

// plainSums returns Sigma and the function that gives c for a matrix V.
type plainSums func(P, W *mat.Dense) (sigma *mat.Dense, c func(V *mat.Dense) float64)

func byKronecker(P, W *mat.Dense) (*mat.Dense, func(*mat.Dense) float64) {
	n, _ := P.Dims()
	K := inv(plus(eye(n*n), -1, kron(P, P)))
	sigma := mul(K, dense(n*n, W.RawMatrix().Data...))
	return dense(n, sigma.RawMatrix().Data...), func(V *mat.Dense) float64 {
		return mat.Trace(mul(P, inv(plus(eye(n), 1, P)), V)) + mat.Trace(mul(kron(P, mul(plus(eye(n), -1, P), V)), K))
	}
}

func bySeries(P, W *mat.Dense) (*mat.Dense, func(*mat.Dense) float64) {
	n, _ := P.Dims()
	sigma, Z := mat.NewDense(n, n, nil), mat.NewDense(n, n, nil)
	for power := scaledEye(n, 1); mat.Norm(power, 2) > 1e-8; {
		next := mul(power, P)
		sigma, Z = plus(sigma, 1, mul(power, W, power.T())), plus(Z, mat.Trace(next), power)
		power = next
	}
	return sigma, func(V *mat.Dense) float64 {
		return mat.Trace(mul(P, inv(plus(eye(n), 1, P)), V)) + mat.Trace(mul(Z, plus(eye(n), -1, P), V))
	}
}

// plainJ returns J(the last m vectors, a).
func plainJ(model Model, terms Terms, sums plainSums) func(m, a int) float64 {
	p, r, k := model.shape()
	P, Q := plainState(model)
	n, _ := P.Dims()
	sigma, c := sums(P, mul(Q, model.Omega, Q.T()))
	return func(m, a int) float64 {
		if m == 0 {
			return 0
		}
		alpha, V := model.Alpha.Slice(0, p, r-m, r), mat.NewDense(n, n, nil)
		place(V, r-m, 0, mul(inv(mul(alpha.T(), inv(model.Omega), alpha)), inv(sigma).Slice(r-m, r, 0, n)))
		v, nd := mat.Trace(V), terms.Unrestricted
		cd := float64(nd) * v
		f := terms.Seasons
		if f > 0 {
			var power mat.Dense
			power.Pow(P, f-1)
			nd += f - 1
			cd += float64(f)*mat.Trace(mul(&power, inv(plus(eye(n), -1, mul(&power, P))), plus(eye(n), -1, P), V)) - v
		}
		return float64(a) * (float64(m)*(float64(m+a+1)/2+float64(nd+k*p+r-m)) + float64(p-m+a-1)*v + 2*(c(V)+cd))
	}
}

func plainTraceScalars(m Model) (c1, c2, c3 float64) {
	p, r, _ := m.shape()
	P, Q := plainState(m)
	n, _ := P.Dims()
	sigma, c := byKronecker(P, mul(Q, m.Omega, Q.T()))
	L, theta := mul(inv(plus(eye(n), -1, P)), Q), mat.NewDense(p, p, nil)
	if r > 0 {
		theta = mul(m.Alpha, inv(mul(m.Alpha.T(), inv(m.Omega), m.Alpha)), m.Alpha.T())
	}
	V1, V2 := mul(L, theta, L.T(), inv(sigma)), mul(L, plus(m.Omega, -1, theta), L.T(), inv(sigma))
	return mat.Trace(V2), float64(n) - mat.Trace(V1) - mat.Trace(V2), c(V2)
}

// plainExcess is Upsilon - 2 tau for the last q equations and the regressors
// from the given one on, by double series.
func plainExcess(m Model, q, from int) float64 {
	p, _, _ := m.shape()
	D, E := plainState(m)
	n, _ := D.Dims()
	if from == n {
		return 0
	}
	omega := mat.DenseCopyOf(m.Omega)
	last := omega.Slice(0, p, p-q, p)
	W := mul(E, last, inv(omega.Slice(p-q, p, p-q, p)), last.T(), E.T())
	sigma, _ := byKronecker(D, mul(E, omega, E.T()))
	G := mat.NewDense(n, n, nil)
	place(G, from, from, inv(sigma.Slice(from, n, from, n)))
	C := mul(D, sigma, G)
	var series []*mat.Dense
	for power := scaledEye(n, 1); mat.Norm(power, 2) > 1e-6; power = mul(power, D) {
		series = append(series, power)
	}
	tr := func(factors ...mat.Matrix) float64 { return mat.Trace(mul(factors...)) }
	sum := 0.0
	for _, I := range series {
		sum -= 2 * tr(G, I, W, I.T())
		for _, J := range series {
			X, Y, g := mul(I, C, I), mul(J, C, J), tr(G, I, W, J.T())
			sum += tr(W, X.T(), G, Y) + 2*tr(W, X.T(), G, J)*tr(J, C) + g*tr(I, C)*tr(J, C) +
				tr(J, C, I, W, J.T(), C.T(), I.T(), G) + 2*tr(G, I, C, J, C, I, W, J.T()) +
				g*tr(C, I, C, J) - 2*g*tr(D, C, I, J) - 2*tr(W, X.T(), D.T(), J.T(), G, J) -
				2*tr(D, I, W, I.T(), G, Y) - 2*tr(D, I, W, I.T(), C.T(), J.T(), G, J)
		}
	}
	return sum
}

func noise(rng *rand.Rand, rows, cols int, size float64) *mat.Dense {
	a := mat.NewDense(rows, cols, nil)
	a.Apply(func(_, _ int, _ float64) float64 { return size * rng.NormFloat64() }, a)
	return a
}

func symmetric(a *mat.Dense) *mat.SymDense {
	n, _ := a.Dims()
	return mat.NewSymDense(n, a.RawMatrix().Data)
}

// randomModel has roots that grow with size: most such models are stable at
// size 0.2 and explosive at size 1.
func randomModel(rng *rand.Rand, p, r, k int, size float64) Model {
	unit := 1 / mat.Norm(eye(p), 2)
	shocks := noise(rng, p, 2*p+2, 1)
	m := Model{Omega: symmetric(mul(shocks, shocks.T()))}
	if r > 0 {
		m.Beta = noise(rng, p, r, 1)
		m.Beta.Apply(func(i, j int, x float64) float64 { return scaledEye(p, 1).At(i, j) + unit*x/2 }, m.Beta)
		m.Alpha = plus(noise(rng, p, r, size*unit), -0.7, mul(m.Beta, inv(mul(m.Beta.T(), m.Beta))))
	}
	for j := 1; j < k; j++ {
		m.Gamma = append(m.Gamma, noise(rng, p, p, size*unit/float64(j)))
	}
	return m
}
