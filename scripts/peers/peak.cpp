// Prints the multiply-adds that one core does in a microsecond, with nothing else in the way.
#include <cstdio>
#include <ctime>
#ifdef __AVX512F__
const int Lanes = 8;
#else
const int Lanes = 4;
#endif
typedef double Vector __attribute__((vector_size(8 * Lanes)));

int main(int argc, char**) {
  // Twelve independent chains keep two units busy at a latency of up to six cycles.
  const int Chains = 12;
  const long rounds = 200000000;
  Vector x[Chains], a = Vector{} + 0.5 * argc, b = Vector{} + 1.0 * argc;
  for (int i = 0; i < Chains; i++) x[i] = Vector{} + i;
  clock_t start = clock();
  for (long n = 0; n < rounds; n++) {
#pragma GCC unroll 12
    for (int i = 0; i < Chains; i++) x[i] = x[i] * a + b;
  }
  double microseconds = 1e6 * (clock() - start) / CLOCKS_PER_SEC, sum = 0;
  for (int i = 0; i < Chains; i++) sum += x[i][0];
  printf("%g %g\n", sum, rounds * Chains * Lanes / microseconds);
}
