# x is a random walk, and y - x is fractionally integrated of order d.
generate <- function(n, parameters) {
  lags <- seq_len(n - 1)
  weights <- cumprod(c(1, (lags - 1 + parameters$d) / lags))
  error <- convolve(rnorm(n), rev(weights), type = "open")[1:n]
  x <- cumsum(rnorm(n))
  cbind(y = x + error, x = x)
}
