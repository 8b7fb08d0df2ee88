"""The inner product behind each value of the field, written with LLVM's vectors.

numba unrolls so short a loop instead of vectorising it, which makes the field three times slower.
"""

from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import types
from numba.extending import intrinsic

TAPS = 8


def _tap_sum(_: Any, noise: Any, row: Any, column: Any, weights: Any, up: Any, across: Any) -> Any:
    """weights[up] @ noise[row : row + 8, column : column + 8] @ weights[across], for C-ordered float32."""
    signature = types.float32(noise, types.intp, types.intp, weights, types.intp, types.intp)
    vector, lane = ir.VectorType(ir.FloatType(), TAPS), ir.IntType(32)

    def build(context: Any, builder: Any, _: Any, arguments: Any) -> Any:
        nodes, taps = (context.make_array(signature.args[k])(context, builder, arguments[k]) for k in (0, 3))

        def eight(array: Any, row: Any, column: Any) -> Any:
            offset = builder.add(builder.mul(row, builder.extract_value(array.shape, 1)), column)
            return builder.load(
                builder.bitcast(builder.gep(array.data, [offset]), vector.as_pointer()), align=4
            )

        def total(terms: list[Any]) -> Any:
            half = len(terms) // 2
            return builder.fadd(total(terms[:half]), total(terms[half:])) if half else terms[0]

        index = arguments[1].type
        vertical, horizontal = eight(taps, arguments[4], index(0)), eight(taps, arguments[5], index(0))
        rows = [
            builder.fmul(
                builder.shuffle_vector(
                    vertical, vertical, ir.Constant(ir.VectorType(lane, TAPS), [j] * TAPS)
                ),
                eight(nodes, builder.add(arguments[1], index(j)), arguments[2]),
            )
            for j in range(TAPS)
        ]
        columns = builder.fmul(total(rows), horizontal)
        return total([builder.extract_element(columns, lane(i)) for i in range(TAPS)])

    return signature, build


tap_sum: Callable[..., float] = intrinsic(_tap_sum)
