package cli

import (
	"fmt"
	"math"
	"reflect"
	"strconv"
	"strings"
	"time"

	"github.com/alecthomas/kong"
)

// numbers makes flags read numbers as a study does: 1e5 is whole and 010 is ten.
func numbers() []kong.Option {
	return []kong.Option{
		kong.KindMapper(reflect.Int, mapper(whole)),
		kong.KindMapper(reflect.Int64, mapper(whole)),
		kong.KindMapper(reflect.Uint64, mapper(whole)),
		kong.KindMapper(reflect.Float64, mapper(fraction)),
		kong.TypeMapper(reflect.TypeFor[time.Duration](), mapper(duration)),
	}
}

// mapper takes the next word even if it starts with a hyphen, as a negative number does.
func mapper(set func(text string, target reflect.Value) error) kong.MapperFunc {
	return func(ctx *kong.DecodeContext, target reflect.Value) error {
		token := ctx.Scan.Pop()
		if !token.IsEOL() {
			return set(fmt.Sprint(token.Value), target)
		}
		return set("", target)
	}
}

func whole(text string, target reflect.Value) error {
	digits := text
	// Beyond 2^53 only the digits themselves are exact.
	x, err := strconv.ParseFloat(text, 64)
	if err == nil && math.Abs(x) < 1<<53 {
		digits = strconv.FormatFloat(x, 'f', -1, 64)
	}
	if target.CanUint() {
		n, err := strconv.ParseUint(digits, 10, 64)
		if err != nil {
			return fmt.Errorf("expected a whole number from 0 to 2^64 - 1, not %q", text)
		}
		target.SetUint(n)
		return nil
	}
	n, err := strconv.ParseInt(digits, 10, target.Type().Bits())
	if err != nil {
		return fmt.Errorf("expected a whole number such as 12 or 1e4, not %q", text)
	}
	target.SetInt(n)
	return nil
}

func fraction(text string, target reflect.Value) error {
	x, err := strconv.ParseFloat(text, 64)
	switch {
	case strings.HasSuffix(text, "%"):
		return fmt.Errorf("expected a number, not %q; write 5%% as 0.05", text)
	case err != nil || math.IsNaN(x) || math.IsInf(x, 0):
		return fmt.Errorf("expected a number such as 0.05, not %q", text)
	}
	target.SetFloat(x)
	return nil
}

func duration(text string, target reflect.Value) error {
	d, err := time.ParseDuration(text)
	if err != nil {
		return fmt.Errorf("expected a time with its unit, such as 90s, 10m or 2h, not %q", text)
	}
	target.SetInt(int64(d))
	return nil
}
