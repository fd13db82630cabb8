# Simulates the benchmark cell, fits it and tests the known vector. Prints the mean statistic.
suppressMessages(library(urca))
set.seed(1)
n <- 202
lr <- replicate(as.integer(commandArgs(TRUE)[1]), {
  x <- apply(matrix(rnorm(5 * n, mean = 1), n), 2, cumsum)
  x[, 1] <- filter(rnorm(n), c(0.35, 0.35), "recursive") - x[, 5] - 0.01 * seq_len(n)
  x <- x[101:n, ]
  colnames(x) <- paste0("x", 1:5)
  fit <- ca.jo(x, ecdet = "trend", K = 2, spec = "transitory")
  blrtest(fit, matrix(c(1, 0, 0, 0, 1, 0.01)), r = 1)@teststat
})
cat("meanLR", mean(lr), "\n")
