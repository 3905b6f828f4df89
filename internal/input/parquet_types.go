package input

// A Parquet column has a physical type, which says how its values are stored,
// and perhaps a logical one, which says what they mean. Older writers give a
// "converted" type in place of the logical one.

import (
	"encoding/binary"
	"fmt"
	"math"
	"math/big"
	"strconv"
	"strings"
	"time"

	"github.com/apache/arrow/go/v15/arrow/float16"
	"github.com/parquet-go/parquet-go/deprecated"
	"github.com/parquet-go/parquet-go/format"
)

const (
	secondsPerDay = 24 * 60 * 60

	// The widest decimal has 256 bits and 76 digits.
	maxDecimalBytes = 32
	maxDecimalScale = 76
)

type parquetType struct {
	physical format.Type
	width    int // of a value in bytes, or 0 if that varies
	kind     Kind
	spell    func(raw []byte) string
}

var physicalTypes = map[format.Type]parquetType{
	format.Boolean:           {width: 1, kind: Numeric, spell: spellBoolean},
	format.Int32:             {width: 4, kind: Numeric, spell: spellSigned},
	format.Int64:             {width: 8, kind: Numeric, spell: spellSigned},
	format.Int96:             {width: 12, kind: String, spell: spellInt96},
	format.Float:             {width: 4, kind: Numeric, spell: spellFloat32},
	format.Double:            {width: 8, kind: Numeric, spell: spellFloat64},
	format.ByteArray:         {kind: String, spell: spellText},
	format.FixedLenByteArray: {kind: String, spell: spellText},
}

func newParquetType(element format.SchemaElement) (parquetType, error) {
	t, known := physicalTypes[element.Type.V]
	t.physical = element.Type.V
	if t.physical == format.FixedLenByteArray {
		t.width = int(element.TypeLength.V)
		known = t.width > 0
	}
	if !known || !element.Type.Valid {
		return t, fmt.Errorf("the column %.40q has no known type", element.Name)
	}
	t.interpret(logicalType(element))
	return t, nil
}

// interpret ignores a logical type that does not fit the physical one.
func (t *parquetType) interpret(logical format.LogicalTypeValue) {
	isInteger := t.physical == format.Int32 || t.physical == format.Int64
	switch logical := logical.(type) {
	case *format.IntType:
		if isInteger && !logical.IsSigned {
			t.spell = spellUnsigned
		}
	case *format.DecimalType:
		if logical.Scale >= 0 && logical.Scale <= maxDecimalScale {
			t.kind, t.spell = Numeric, decimalSpeller(int(logical.Scale), isInteger)
		}
	case *format.DateType:
		if isInteger {
			t.kind, t.spell = String, spellDate
		}
	case *format.TimestampType:
		if isInteger && logical.Unit.Value != nil {
			t.kind, t.spell = String, timestampSpeller(logical.Unit.Value.Duration())
		}
	case *format.UUIDType:
		if t.width == 16 {
			t.spell = spellUUID
		}
	case *format.Float16Type:
		if t.width == 2 {
			t.kind, t.spell = Numeric, spellFloat16
		}
	case *format.TimeType, *format.NullType, *format.BsonType, *format.GeometryType, *format.GeographyType:
		t.kind, t.spell = Null, func([]byte) string { return "" }
	}
}

func logicalType(element format.SchemaElement) format.LogicalTypeValue {
	if element.LogicalType.Value != nil || !element.ConvertedType.Valid {
		return element.LogicalType.Value
	}
	switch element.ConvertedType.V {
	case deprecated.Uint8, deprecated.Uint16, deprecated.Uint32, deprecated.Uint64:
		return &format.IntType{IsSigned: false}
	case deprecated.Decimal:
		return &format.DecimalType{Scale: element.Scale.V}
	case deprecated.Date:
		return &format.DateType{}
	case deprecated.TimestampMillis:
		return &format.TimestampType{Unit: format.TimeUnit{Value: &format.MilliSeconds{}}}
	case deprecated.TimestampMicros:
		return &format.TimestampType{Unit: format.TimeUnit{Value: &format.MicroSeconds{}}}
	case deprecated.TimeMillis, deprecated.TimeMicros, deprecated.Interval, deprecated.Bson:
		return &format.NullType{}
	}
	return nil
}

func signed(raw []byte) int64 {
	if len(raw) == 4 {
		return int64(int32(binary.LittleEndian.Uint32(raw)))
	}
	return int64(binary.LittleEndian.Uint64(raw))
}

func spellBoolean(raw []byte) string  { return strconv.FormatBool(raw[0] != 0) }
func spellSigned(raw []byte) string   { return strconv.FormatInt(signed(raw), 10) }
func spellUnsigned(raw []byte) string { return strconv.FormatUint(littleEndian(raw), 10) }

func spellText(raw []byte) string {
	return strings.ToValidUTF8(strings.TrimSpace(string(raw)), "\ufffd")
}

func spellFloat16(raw []byte) string {
	return spellFloat(float64(float16.FromLEBytes(raw).Float32()), 32)
}

func spellFloat32(raw []byte) string {
	return spellFloat(float64(math.Float32frombits(binary.LittleEndian.Uint32(raw))), 32)
}

func spellFloat64(raw []byte) string {
	return spellFloat(math.Float64frombits(binary.LittleEndian.Uint64(raw)), 64)
}

func spellUUID(raw []byte) string {
	return fmt.Sprintf("%x-%x-%x-%x-%x", raw[:4], raw[4:6], raw[6:8], raw[8:10], raw[10:])
}

func spellDate(raw []byte) string {
	return time.Unix(signed(raw)*secondsPerDay, 0).UTC().Format(time.DateOnly)
}

// spellInt96 reads the timestamp of Spark and Impala: nanoseconds, then a Julian day.
func spellInt96(raw []byte) string {
	const julianDayOf1970 = 2_440_588
	days := signed(raw[8:]) - julianDayOf1970
	return time.Unix(days*secondsPerDay, signed(raw[:8])).UTC().Format(time.RFC3339Nano)
}

func timestampSpeller(unit time.Duration) func([]byte) string {
	perSecond := int64(time.Second / unit)
	return func(raw []byte) string {
		ticks := signed(raw)
		return time.Unix(ticks/perSecond, ticks%perSecond*int64(unit)).UTC().Format(time.RFC3339Nano)
	}
}

// decimalSpeller reads an integer, or else big-endian two's complement, over a power of ten.
func decimalSpeller(scale int, isInteger bool) func([]byte) string {
	divisor := new(big.Int).Exp(big.NewInt(10), big.NewInt(int64(scale)), nil)
	return func(raw []byte) string {
		n := new(big.Int)
		switch {
		case isInteger:
			n.SetInt64(signed(raw))
		case len(raw) == 0, len(raw) > maxDecimalBytes:
			return "NaN"
		case raw[0] < 0x80:
			n.SetBytes(raw)
		default:
			n.Sub(n.SetBytes(raw), new(big.Int).Lsh(big.NewInt(1), uint(8*len(raw))))
		}
		return new(big.Rat).SetFrac(n, divisor).FloatString(scale)
	}
}
