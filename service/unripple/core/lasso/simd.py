"""Explicit 64-byte vectors for the kernels. LLVM maps them to whatever registers the processor has.

The kernels' loops are a few hundred numbers long. Left to the compiler's own vectoriser, such a loop spends
most of its time in the set-up and the scalar remainder. Rows here are padded to whole vectors, and need neither.

Each `intrinsic` is given the types of its arguments, and returns its signature and a function that writes LLVM code.
"""

from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.extending import intrinsic, models, register_model

from unripple.core.arrays import Floats

BYTES = 64  # A cache line, and the widest register there is (AVX-512).
_INDEX = ir.IntType(32)


def padded_rows(n_rows: int, length: int, dtype: type[np.floating] | np.dtype[Any]) -> Floats:
    """A matrix of zeros whose rows hold at least `length` numbers, and start on a cache line."""
    row_bytes = -(-length * np.dtype(dtype).itemsize // BYTES) * BYTES
    memory = np.zeros(n_rows * row_bytes + BYTES, np.uint8)
    start = -memory.ctypes.data % BYTES
    return memory[start : start + n_rows * row_bytes].view(dtype).reshape(n_rows, -1)


class _Vector(types.Type):  # type: ignore[misc]
    def __init__(self, dtype: Any) -> None:
        self.dtype, self.count = dtype, 8 * BYTES // dtype.bitwidth
        super().__init__(f"Vector({dtype})")


@register_model(_Vector)
class _VectorModel(models.PrimitiveModel):  # type: ignore[misc]
    def __init__(self, manager: Any, vector: _Vector) -> None:
        element = manager.lookup(vector.dtype).get_value_type()
        super().__init__(manager, vector, ir.VectorType(element, vector.count))


def _address(context: Any, builder: Any, array_type: Any, array: Any, offset: Any) -> Any:
    data = context.make_array(array_type)(context, builder, array).data
    return builder.bitcast(builder.gep(data, [offset]), context.get_value_type(_Vector(array_type.dtype)).as_pointer())


def _call(builder: Any, name: str, vector: _Vector, result: Any, *arguments: Any) -> Any:
    signature = ir.FunctionType(result, [argument.type for argument in arguments])
    full_name = f"llvm.{name}.v{vector.count}f{vector.dtype.bitwidth}"
    function = builder.module.declare_intrinsic(full_name, fnty=signature)
    return builder.call(function, arguments, fastmath=("reassoc", "nsz", "contract"))


@intrinsic
def lanes(_: Any, array: Any) -> Any:
    """How many of the array's numbers fill a vector."""
    return types.intp(array), lambda context, *_: context.get_constant(types.intp, _Vector(array.dtype).count)


@intrinsic
def load(_: Any, array: Any, offset: Any) -> Any:
    """The vector at `offset` in a contiguous array."""

    def build(context: Any, builder: Any, _: Any, arguments: Any) -> Any:
        return builder.load(_address(context, builder, array, *arguments), align=1)

    return _Vector(array.dtype)(array, types.intp), build


@intrinsic
def store(_: Any, array: Any, offset: Any, vector: Any) -> Any:
    def build(context: Any, builder: Any, _: Any, arguments: Any) -> None:
        builder.store(arguments[2], _address(context, builder, array, *arguments[:2]), align=1)

    return types.void(array, types.intp, _Vector(array.dtype)), build


@intrinsic
def filled(_: Any, array: Any, number: Any) -> Any:
    """A vector in the array's precision, with `number` in every lane."""
    vector = _Vector(array.dtype)

    def build(context: Any, builder: Any, _: Any, arguments: Any) -> Any:
        first = builder.insert_element(context.get_value_type(vector)(None), arguments[1], _INDEX(0))
        return builder.shuffle_vector(first, first, ir.VectorType(_INDEX, vector.count)(None))

    return vector(array, array.dtype), build


@intrinsic
def add(_: Any, left: Any, right: Any) -> Any:
    return left(left, left), lambda _, builder, __, arguments: builder.fadd(*arguments)


@intrinsic
def multiply(_: Any, left: Any, right: Any) -> Any:
    return left(left, left), lambda _, builder, __, arguments: builder.fmul(*arguments)


@intrinsic
def multiply_add(_: Any, left: Any, right: Any, addend: Any) -> Any:
    def build(_: Any, builder: Any, __: Any, arguments: Any) -> Any:
        return _call(builder, "fmuladd", left, arguments[0].type, *arguments)

    return left(left, left, left), build


@intrinsic
def total(_: Any, vector: Any) -> Any:
    def build(_: Any, builder: Any, __: Any, arguments: Any) -> Any:
        element = arguments[0].type.element
        return _call(builder, "vector.reduce.fadd", vector, element, element(0), arguments[0])

    return vector.dtype(vector), build


@intrinsic
def beyond(_: Any, vector: Any, level: Any) -> Any:
    """An integer whose bit i says that |vector[i]| > level[i]."""

    def build(context: Any, builder: Any, _: Any, arguments: Any) -> Any:
        sizes = _call(builder, "fabs", vector, arguments[0].type, arguments[0])
        bits = builder.bitcast(builder.fcmp_ordered(">", sizes, arguments[1]), ir.IntType(vector.count))
        return builder.zext(bits, context.get_value_type(types.int64))

    return types.int64(vector, vector), build


@intrinsic
def count_bits(_: Any, bits: Any) -> Any:
    return bits(bits), lambda _, builder, __, arguments: builder.ctpop(arguments[0])
