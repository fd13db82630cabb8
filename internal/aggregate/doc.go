// Package aggregate turns stored outcomes into figures with Monte Carlo
// standard errors. It knows no econometrics: a [plan.Quantity] says what can be
// computed from a method's outcomes.
//
// Counts and order statistics are exact, sums are either exact or taken in the
// order of the replications, and a histogram is a function of its values alone.
// So no digit of a figure depends on how the replications were cut into shards.
//
// Memory does not grow with the replications: what cannot
// be had in one pass over a series takes several.
package aggregate
