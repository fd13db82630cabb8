package random

import "math"

// The ziggurat (Marsaglia and Tsang 2000) covers the half normal density with
// layers of equal area. The lowest ends at tailStart and includes the tail.
const (
	layers    = 256
	tailStart = 3.6541528853610088
)

// edge[i] is the width of layer i, and height[i] the density there.
var edge, height = buildZiggurat()

func buildZiggurat() (x, f [layers + 1]float64) {
	top := density(tailStart)
	area := float64(tailStart*top) + float64(math.Sqrt(math.Pi/2)*math.Erfc(tailStart/math.Sqrt2))
	x[0], x[1], f[1] = area/top, tailStart, top
	for i := 2; i < layers; i++ {
		f[i] = f[i-1] + area/x[i-1]
		x[i] = math.Sqrt(-2 * math.Log(f[i]))
	}
	f[layers] = 1
	return x, f
}

func density(x float64) float64 { return math.Exp(-x * x / 2) }

// candidate takes the layer and the abscissa from separate bits of a word
// (Doornik 2005), and says whether the point lies under the density for sure.
func candidate(word uint64) (x float64, inside bool) {
	layer := word % layers
	x = float64(int64(word)>>11) / (1 << 52) * edge[layer]
	return x, math.Abs(x) < edge[layer+1]
}

// Normal returns a standard normal number.
func (s *Stream) Normal() float64 { return s.normalFrom(s.Uint64()) }

func (s *Stream) normalFrom(word uint64) float64 {
	for ; ; word = s.Uint64() {
		x, inside := candidate(word)
		layer := word % layers
		switch {
		case inside:
			return x
		case layer == 0:
			return math.Copysign(s.tail(), x)
		case underDensity(x, math.FMA(s.Uniform(), height[layer+1]-height[layer], height[layer]), layer):
			return x
		}
	}
}

// underDensity reports whether y < density(x), for an x beyond the edge of the next layer.
//
// There density(x) = height[layer] exp(d) with 0 <= d < 1, and exp(d) lies between
// 1 + d + d^2/2 and that plus d^3/2. These bounds decide most points without an
// exponential, and by a margin so far above rounding that they decide as it would.
func underDensity(x, y float64, layer uint64) bool {
	const margin = 1e-12
	d := (edge[layer]*edge[layer] - x*x) / 2
	low, width := height[layer]*(1+d*(1+d/2)), height[layer]*d*d*d/2
	if math.Abs(y-low-width/2) > width/2+margin {
		return y < low
	}
	return y < density(x)
}

// tail draws from the normal distribution beyond tailStart (Marsaglia 1964).
func (s *Stream) tail() float64 {
	for {
		x := -math.Log(s.Uniform()) / tailStart
		if -2*math.Log(s.Uniform()) > x*x {
			return tailStart + x
		}
	}
}

// ChiSquared returns a chi-squared number with df > 0 degrees of freedom.
func (s *Stream) ChiSquared(df float64) float64 { return 2 * s.gamma(df/2) }

// Student returns a number from Student's t distribution, whose variance is df/(df - 2).
func (s *Stream) Student(df float64) float64 { return s.Normal() / math.Sqrt(s.ChiSquared(df)/df) }

// gamma follows Marsaglia and Tsang (2000).
func (s *Stream) gamma(shape float64) float64 {
	if shape < 1 {
		return s.gamma(shape+1) * math.Pow(s.Uniform(), 1/shape)
	}
	d := shape - 1.0/3
	c := 1 / math.Sqrt(9*d)
	for {
		x := s.Normal()
		v := math.FMA(c, x, 1)
		if v <= 0 {
			continue
		}
		v = float64(v * v * v)
		u, xx := s.Uniform(), float64(x*x)
		if u < math.FMA(-0.0331*xx, xx, 1) || math.Log(u) < math.FMA(d, 1-v+math.Log(v), xx/2) {
			return d * v
		}
	}
}
