"""Gives Numba a type for LANES floats, which it keeps in vector registers, and four operations.

Numba vectorises only an innermost loop, so the sum over a row's entries would pass through
memory, and it has no prefetch. With these the product takes a third of the time. `row` counts
whole rows of LANES from the start of a contiguous array.

Each operation is an *intrinsic*, which writes LLVM instructions while Numba compiles its caller.
Its first parameter, `_`, is Numba's typing context, which callers leave out: `load(array, row)`.
"""

from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, models, register_model

from kvn_plasma.core.sectors.level import LANES

#: The bytes that one prefetch brings in.
CACHE_LINE = 64
#: The bytes of one float. A row is aligned to no more than this.
FLOAT_BYTES = 8
#: LLVM's codes for a prefetch that is for reading, into the second cache, and of data.
PREFETCH_CODES = (0, 2, 1)

_VECTOR = ir.VectorType(ir.DoubleType(), LANES)

#: A signature, and what writes the instructions from (context, builder, signature, arguments).
Intrinsic = tuple[Any, Callable[..., Any]]


class _Lanes(types.Type):
    """Numba's type for LANES floats."""


@register_model(_Lanes)
def _lanes_model(manager: Any, kind: Any) -> Any:
    """Tell Numba to hold that type as one LLVM vector."""
    return models.PrimitiveModel(manager, kind, _VECTOR)


_lanes = _Lanes("lanes")


def _on_row(write: Callable[..., Any]) -> Callable[..., Any]:
    """Return what writes an intrinsic whose arguments begin with an array and a row.

    `write` is given the builder, the row's address and any further arguments.
    """

    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        array, row, *others = arguments
        array_type, row_type, *_ = signature.args
        data = context.make_array(array_type)(context, builder, array).data
        index = context.cast(builder, row, row_type, types.intp)
        address = builder.gep(builder.bitcast(data, _VECTOR.as_pointer()), [index])
        result = write(builder, address, *others)
        return None if signature.return_type == types.void else result

    return build


@intrinsic
def load(_: Any, array: Any, row: Any) -> Intrinsic:
    """Read one row of an array."""

    def write(builder: Any, address: Any) -> Any:
        return builder.load(address, align=FLOAT_BYTES)

    return _lanes(array, row), _on_row(write)


@intrinsic
def store(_: Any, array: Any, row: Any, value: Any) -> Intrinsic:
    """Write `value` to one row of an array."""

    def write(builder: Any, address: Any, vector: Any) -> None:
        builder.store(vector, address, align=FLOAT_BYTES)

    return types.void(array, row, value), _on_row(write)


@intrinsic
def multiply_add(_: Any, x: Any, y: Any, z: Any) -> Intrinsic:
    """Return x·y + z in each lane, by one fused instruction where the processor has it."""

    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        first, second, addend = arguments
        product = builder.fmul(first, second, flags=["contract"])
        return builder.fadd(product, addend, flags=["contract"])

    return _lanes(x, y, z), build


@intrinsic
def prefetch(_: Any, array: Any, row: Any) -> Intrinsic:
    """Ask for one row to be brought into cache. It is a hint, so the row may be past the end."""

    def write(builder: Any, address: Any) -> None:
        int32 = cgutils.int32_t
        first_byte = builder.bitcast(address, cgutils.voidptr_t)
        kind = ir.FunctionType(ir.VoidType(), [first_byte.type, int32, int32, int32])
        hint = cgutils.get_or_insert_function(builder.module, kind, "llvm.prefetch.p0")
        codes = [int32(code) for code in PREFETCH_CODES]
        for offset in range(0, FLOAT_BYTES * LANES, CACHE_LINE):
            line = builder.gep(first_byte, [int32(offset)])
            builder.call(hint, [line, *codes])

    return types.void(array, row), _on_row(write)
