"""Random columns of every Arrow type that Parquet can hold."""
import decimal
import uuid

import pyarrow as pa

WORDS = ["small", "medium", "large", "huge", "", "ü", "größer", "n/a"]


def integers(least, greatest):
    return lambda r: r.choice([least, greatest, 0, r.randint(least, greatest)])


def of_bits(type):
    half = 2 ** (type.bit_width - 1)
    return integers(-half, half - 1) if pa.types.is_signed_integer(type) else integers(0, 2 * half - 1)


def decimals(type):
    return lambda r: decimal.Decimal(f"{r.randint(1 - 10**type.precision, 10**type.precision - 1)}e-{type.scale}")


def maybe(r, make):
    return make(r) if r.random() < 0.8 else None


def some(make):
    return lambda r: [maybe(r, make) for _ in range(r.randrange(4))]


def real(r):
    return r.choice([0.0, -0.0, float("inf"), float("nan"), r.randint(-999, 999) / 8])


def text(r):
    return r.choice(WORDS) + "x" * r.choice([0, 0, 1, 200])


def small(r):
    return r.randint(-99, 99)


def plain(type, make, has_nulls=True):
    return lambda r, rows: pa.array([maybe(r, make) if has_nulls else make(r) for _ in range(rows)], type)


def categories(index, values, is_ordered):
    """The last category is never used. Unordered ones differ from call to call."""

    def column(r, rows):
        listed = values if is_ordered else r.sample(values, max(2, len(values) // 3))
        codes = plain(index, lambda r: r.randrange(len(listed) - 1))(r, rows)
        return pa.DictionaryArray.from_arrays(codes, listed, ordered=is_ordered)

    return column


def extension(type, make):
    return lambda r, rows: pa.ExtensionArray.from_storage(type, plain(type.storage_type, make, False)(r, rows))


def list_of_categories(r, rows):
    return pa.ListArray.from_arrays(range(0, 2 * rows + 1, 2), categories(pa.int8(), WORDS, True)(r, 2 * rows))


def struct_of_categories(r, rows):
    members = [categories(pa.int16(), WORDS, True)(r, rows), plain(pa.duration("ms"), integers(0, 9999))(r, rows)]
    return pa.StructArray.from_arrays(members, ["size", "wait"])


INTEGERS = [pa.type_for_alias(f"{sign}int{bits}") for sign in ["", "u"] for bits in [8, 16, 32, 64]]
DECIMALS = [pa.decimal32(7, 2), pa.decimal64(18, 4), pa.decimal128(38, 10), pa.decimal256(50, 0)]
UNITS = {"s": 1, "ms": 10**3, "us": 10**6, "ns": 10**9}
ZONES = {"s": "UTC", "ms": None, "us": "Asia/Tokyo", "ns": "America/New_York"}
STRINGS = [pa.string(), pa.large_string(), pa.string_view()]
BINARIES = [pa.binary(), pa.large_binary(), pa.binary_view()]

# By name: a function of a random generator and a number of rows.
COLUMNS = {
    **{str(type): plain(type, of_bits(type)) for type in INTEGERS},
    **{f"decimal{type.bit_width}": plain(type, decimals(type)) for type in DECIMALS},
    **{str(type): plain(type, real) for type in [pa.float16(), pa.float32(), pa.float64()]},
    **{str(type): plain(type, text) for type in STRINGS},
    **{str(type): plain(type, lambda r: r.randbytes(r.randrange(9))) for type in BINARIES},
    **{f"duration_{unit}": plain(pa.duration(unit), integers(0, 10**6 * n)) for unit, n in UNITS.items()},
    **{
        f"timestamp_{unit}": plain(pa.timestamp(unit, ZONES[unit]), integers(-(10**9) * n, 2 * 10**9 * n))
        for unit, n in UNITS.items()
    },
    "null": lambda r, rows: pa.nulls(rows),
    "bool": plain(pa.bool_(), lambda r: r.random() < 0.5),
    "dense_int32": plain(pa.int32(), of_bits(pa.int32()), False),
    "fixed_binary": plain(pa.binary(3), lambda r: r.randbytes(3)),
    "date32": plain(pa.date32(), integers(-9999, 40000)),
    "date64": plain(pa.date64(), lambda r: 86_400_000 * r.randint(-9999, 40000)),
    "time32": plain(pa.time32("ms"), integers(0, 86_399_999)),
    "time64": plain(pa.time64("us"), integers(0, 86_399_999_999)),
    "ordered": categories(pa.int8(), WORDS, True),
    "unordered": categories(pa.int32(), WORDS, False),
    "crowded": categories(pa.int8(), [f"c{i}" for i in range(300)], False),
    "coded_integers": categories(pa.int8(), [30, 10, 20, -5], True),
    "list": plain(pa.list_(pa.int32()), some(small)),
    "large_list": plain(pa.large_list(pa.list_(pa.string())), some(some(text))),
    "fixed_list": plain(pa.list_(pa.float32(), 3), lambda r: [real(r) for _ in range(3)], False),
    "struct": plain(
        pa.struct({"z": pa.int8(), "a": pa.list_(pa.string())}),
        lambda r: {"z": maybe(r, small), "a": maybe(r, some(text))},
    ),
    "map": plain(pa.map_(pa.string(), pa.int64()), lambda r: [(k, maybe(r, small)) for k in WORDS[: r.randrange(3)]]),
    "list_of_categories": list_of_categories,
    "struct_of_categories": struct_of_categories,
    "uuid": extension(pa.uuid(), lambda r: uuid.UUID(int=r.getrandbits(128)).bytes),
    "json": extension(pa.json_(), lambda r: f'{{"n": {small(r)}}}'),
    "tensor": extension(pa.fixed_shape_tensor(pa.int16(), [2, 2]), lambda r: [small(r) for _ in range(4)]),
}
