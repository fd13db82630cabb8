// Package pins tests that the commands still compute the numbers that were released. It has tests only.
//
// A pin is a name and a value, such as the p-values of one method in one cell of one study. The test runs the studies
// in testdata/studies and the calls of vecm in testdata/vecm.txt, and compares what they print with testdata/pins.
// A later release may add a quantity, a p-value, a JSON key or a line of text, but may not change or drop one.
//
// To pin a new method, process or command, add it to a study or to vecm.txt, and run
//
//	go test ./internal/pins -pin REGEXP
//
// This adds the values whose names match and have no pin yet. It changes no pin.
//
// To correct a wrong result, raise its revision, give it one line in docs/upgrading.md, and run
//
//	go test ./internal/pins -pin REGEXP -correction NAME -reason 'words from that line'
//
// This writes the changed values whose names match to a file in testdata/corrections, where they take the place of
// the released ones. With -commands FOLDER, the test runs the programs in that folder and builds none.
package pins
