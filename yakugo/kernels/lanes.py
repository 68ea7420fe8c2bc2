"""Eight floats at a time, inside kernels.

LLVM vectorises a loop only when it is long, and a sentence is not. These functions say it outright; LLVM then uses
whatever SIMD the machine has. Arrays are flat float32, and nothing is checked: leave room for a whole vector.
`prefetch` starts to fetch an element of any array, counted as if it were flat, so that reading it later does not wait.
"""

import operator
from typing import TYPE_CHECKING, Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, models, overload, register_model

from yakugo.kernels import Array

WIDTH = 8

_VECTOR = ir.VectorType(ir.FloatType(), WIDTH)
_BYTES = ir.IntType(8).as_pointer()
_FAST = ("contract",)


class _LanesType(types.Type):  # type: ignore[misc]
    def __init__(self) -> None:
        super().__init__("Lanes")


_LANES = _LanesType()
register_model(_LanesType)(lambda manager, kind: models.PrimitiveModel(manager, kind, _VECTOR))


def _address(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    data = cgutils.create_struct_proxy(signature.args[0])(context, builder, arguments[0]).data
    return builder.bitcast(builder.gep(data, [arguments[1]]), _VECTOR.as_pointer())


def _load(_: Any, array: Any, place: Any) -> Any:
    return _LANES(array, types.int64), lambda c, builder, s, arguments: builder.load(
        _address(c, builder, s, arguments), align=4
    )


def _store(_: Any, array: Any, place: Any, lanes: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        builder.store(arguments[2], _address(context, builder, signature, arguments), align=4)

    return types.void(array, types.int64, _LANES), generate


def _shuffle(builder: Any, vector: Any, order: list[int]) -> Any:
    return builder.shuffle_vector(vector, vector, ir.Constant(ir.VectorType(ir.IntType(32), WIDTH), order))


def _spread(_: Any, value: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return _shuffle(
            builder, builder.insert_element(_VECTOR(ir.Undefined), arguments[0], ir.IntType(32)(0)), [0] * WIDTH
        )

    return _LANES(types.float32), generate


def _total(_: Any, lanes: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        (vector,) = arguments
        for distance in (4, 2, 1):
            vector = builder.fadd(vector, _shuffle(builder, vector, [lane ^ distance for lane in range(WIDTH)]))
        return builder.extract_element(vector, ir.IntType(32)(0))

    return types.float32(_LANES), generate


def _prefetch(_: Any, array: Any, place: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        address, integer = builder.bitcast(_address(context, builder, signature, arguments), _BYTES), ir.IntType(32)
        kind = ir.FunctionType(ir.VoidType(), [_BYTES, integer, integer, integer])
        function = cgutils.get_or_insert_function(builder.module, kind, "llvm.prefetch.p0")
        builder.call(function, [address, integer(0), integer(3), integer(1)])  # to read, to keep, as data

    return types.void(array, types.int64), generate


def _define_operator(function: Any, instruction: str) -> None:
    def typed(_: Any, a: Any, b: Any) -> Any:
        return _LANES(a, b), lambda c, builder, s, arguments: getattr(builder, instruction)(*arguments, flags=_FAST)

    operation = intrinsic(typed)
    overload(function)(lambda a, b: (lambda a, b: operation(a, b)) if a == b == _LANES else None)


for _function, _instruction in ((operator.add, "fadd"), (operator.mul, "fmul"), (operator.truediv, "fdiv")):
    _define_operator(_function, _instruction)

if TYPE_CHECKING:

    def load(array: Array, place: int) -> Array: ...
    def store(array: Array, place: int, lanes: Array) -> None: ...
    def spread(value: Any) -> Array: ...
    def total(lanes: Array) -> float: ...
    def prefetch(array: Array, place: int | np.integer) -> None: ...

else:
    load, store, spread, total, prefetch = map(intrinsic, (_load, _store, _spread, _total, _prefetch))
