# The bootstrap of the error-correction t test, as a plain loop with R's fastest least squares.
# Usage: Rscript ecm.R REPLICATIONS
replications <- as.integer(commandArgs(trailingOnly = TRUE)[1])
periods <- 100
draws <- 499
set.seed(1)

# The rows of levels are t = 0, ..., T, and its columns are y and x.
ecm <- function(levels) {
  changes <- diff(levels)
  regressors <- cbind(levels[-nrow(levels), ], changes[, 2], 1)
  fit <- .lm.fit(regressors, changes[, 1])
  variance <- sum(fit$residuals^2) / (periods - 4)
  fit$coefficients[1] / sqrt(variance * chol2inv(fit$qr)[1, 1])
}

walks <- function(errors) rbind(0, cbind(cumsum(errors[, 1]), cumsum(errors[, 2])))

total <- 0
for (i in seq_len(replications)) {
  errors <- matrix(rnorm(2 * periods), periods)
  statistic <- ecm(walks(errors))
  residuals <- sweep(errors, 2, colMeans(errors))
  drawn <- replicate(draws, ecm(walks(residuals[sample.int(periods, replace = TRUE), ])))
  p_value <- mean(drawn <= statistic)
  total <- total + mean(drawn)
}
cat("meanT", total / replications, "\n")
