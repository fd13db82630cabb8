// Package aggregate turns stored outcomes into figures with Monte Carlo
// standard errors. It knows no econometrics: a [plan.Quantity] says what can be
// computed from a method's outcomes.
//
// Counts and sums are exact, so no digit of a figure depends on how its
// replications were cut into shards. Memory does not grow with the replications,
// except for quantiles, size adjustment and paired differences, which hold the
// outcomes of a few methods at a time.
package aggregate
