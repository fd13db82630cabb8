// Package wine tests the commands for Windows under Wine. It has tests only.
//
// Wine keeps Windows' rules for locks, open files and paths, so these tests
// show that the commands obey them. They do not run on Windows itself.
package wine
