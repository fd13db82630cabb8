package surface

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/cointgrid/cointgrid/internal/plan"
	"github.com/cointgrid/cointgrid/internal/setting"
)

// Choose returns the one table whose labels have the given values. Numbers match by value, so 1.0 is 1.
// It fails if there is none, or more than one. The tables are those of one file.
func Choose(tables []Table, where map[string]string) (Table, error) {
	columns := slices.Sorted(maps.Keys(tables[0].Labels))
	for _, column := range slices.Sorted(maps.Keys(where)) {
		if !slices.Contains(columns, column) {
			return Table{}, setting.Unknown("column", column, columns)
		}
		offered := valuesOf(tables, column)
		tables = slices.DeleteFunc(slices.Clone(tables), func(t Table) bool {
			return !plan.SameValue(t.Labels[column], where[column])
		})
		if len(tables) == 0 {
			return Table{}, fmt.Errorf("no surface has %s = %s; the choice is %s",
				column, where[column], strings.Join(offered, ", "))
		}
	}
	for _, column := range columns {
		offered := valuesOf(tables, column)
		if len(offered) > 1 {
			return Table{}, fmt.Errorf("there are surfaces for %s = %s; choose one, as in where: {%[1]s: %[3]s}",
				column, strings.Join(offered, ", "), offered[0])
		}
	}
	return tables[0], nil
}

// valuesOf lists the distinct values of a label, in the order of the file.
func valuesOf(tables []Table, column string) []string {
	var values []string
	for _, t := range tables {
		if !slices.Contains(values, t.Labels[column]) {
			values = append(values, t.Labels[column])
		}
	}
	return values
}
