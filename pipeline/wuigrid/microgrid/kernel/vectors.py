"""A numba type with a value for each lane, whose arithmetic is the processor's vector instructions.

Left to vectorise loops over lanes itself, the compiler adds masked stores and checks for overlap, which
are slow. A plain number beside a vector takes the vector's precision. All this runs only when compiled.
"""

import operator
from collections.abc import Callable
from functools import partial
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.core.typing.templates import AttributeTemplate
from numba.extending import (
    infer_getattr,
    intrinsic,
    lower_getattr_generic,
    lower_setattr_generic,
    models,
    overload,
    register_model,
)

from wuigrid.microgrid.kernel.lanes import VECTOR_BYTES

Vector = Any  # no Python type describes one
Block = Any
_intrinsic: Any = intrinsic  # its hints keep the first argument, which callers do not pass


class _VectorType(types.Type):
    """Numbers, or with `is_mask` the outcome of comparing such numbers."""

    def __init__(self, item: Any, size_bytes: int = VECTOR_BYTES, is_mask: bool = False) -> None:
        self.item, self.size_bytes, self.is_mask = item, size_bytes, is_mask
        self.lanes = size_bytes * 8 // item.bitwidth
        super().__init__(f"{'Mask' if is_mask else 'Vector'}({item} x {self.lanes})")


class _BlockType(types.Type):
    """A record whose fields read and write as vectors, whole or in part."""

    def __init__(self, record: Any, size_bytes: int = VECTOR_BYTES) -> None:
        self.record, self.vector = record, _VectorType(record.members[0][1].dtype, size_bytes)
        super().__init__(f"Block({self.vector})")


@register_model(_VectorType)
class _VectorModel(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: _VectorType) -> None:
        item = manager[types.boolean if kind.is_mask else kind.item].get_value_type()
        super().__init__(manager, kind, ir.VectorType(item, kind.lanes))


@register_model(_BlockType)
class _BlockModel(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: _BlockType) -> None:
        super().__init__(manager, kind, manager[kind.vector].get_value_type().as_pointer())


def _spread(context: Any, builder: Any, value: Any, kind: Any, vector: _VectorType) -> Any:
    if kind == vector:
        return value
    blank, index = ir.Constant(context.get_value_type(vector), None), ir.IntType(32)
    first = builder.insert_element(blank, context.cast(builder, value, kind, vector.item), index(0))
    return builder.shuffle_vector(first, blank, ir.Constant(ir.VectorType(index, vector.lanes), None))


def _vector_among(*kinds: Any) -> _VectorType | None:
    return next((kind for kind in kinds if isinstance(kind, _VectorType)), None)


def _define(functions: list[Any], emit: Callable[[Any, Any, Any], Any], compares: bool = False) -> None:
    """Let these functions of two numbers take a vector for either."""

    @_intrinsic
    def apply(_typing: Any, left: Any, right: Any) -> Any:
        vector: Any = _vector_among(left, right)

        def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
            pairs = zip(values, signature.args, strict=True)
            return emit(builder, *(_spread(context, builder, value, kind, vector) for value, kind in pairs))

        result = _VectorType(vector.item, vector.size_bytes, is_mask=compares or vector.is_mask)
        return result(left, right), generate

    def for_vectors(left: Any, right: Any) -> Any:
        return (lambda left, right: apply(left, right)) if _vector_among(left, right) else None

    for function in functions:
        overload(function, strict=False, jit_options={"forceinline": True})(for_vectors)


def _extreme(name: str, builder: Any, x: Any, y: Any) -> Any:
    """One instruction, given that there are no NaNs and that the sign of a zero is of no account."""
    full_name = f"llvm.{name}.v{x.type.count}{x.type.element.intrinsic_name}"
    function = cgutils.get_or_insert_function(
        builder.module, ir.FunctionType(x.type, [x.type] * 2), full_name
    )
    return builder.call(function, [x, y], fastmath=["nnan", "nsz"])


# "contract" fuses a multiplication with an addition, and allows no other liberty with rounding.
_define([operator.add, operator.iadd], lambda build, x, y: build.fadd(x, y, flags=["contract"]))
_define([operator.sub, operator.isub], lambda build, x, y: build.fsub(x, y, flags=["contract"]))
_define([operator.mul], lambda build, x, y: build.fmul(x, y, flags=["contract"]))
_define([operator.truediv], lambda build, x, y: build.fdiv(x, y))
_define([operator.and_], lambda build, x, y: build.and_(x, y))
_define([min], partial(_extreme, "minnum"))
_define([max], partial(_extreme, "maxnum"))
_define([operator.lt], lambda build, x, y: build.fcmp_ordered("<", x, y), compares=True)
_define([operator.le], lambda build, x, y: build.fcmp_ordered("<=", x, y), compares=True)
_define([operator.gt], lambda build, x, y: build.fcmp_ordered(">", x, y), compares=True)
_define([operator.ge], lambda build, x, y: build.fcmp_ordered(">=", x, y), compares=True)


@_intrinsic
def where(_typing: Any, mask: Any, chosen: Any, otherwise: Any) -> Any:
    """Lane by lane, `chosen` if `mask` else `otherwise`."""
    vector = _VectorType(mask.item, mask.size_bytes)

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        pairs = zip(values[1:], signature.args[1:], strict=True)
        return builder.select(
            values[0], *(_spread(context, builder, value, kind, vector) for value, kind in pairs)
        )

    return vector(mask, chosen, otherwise), generate


@_intrinsic
def any_lane(_typing: Any, mask: Any) -> Any:
    def generate(_context: Any, builder: Any, _signature: Any, values: Any) -> Any:
        bits = ir.IntType(mask.lanes)
        return builder.icmp_unsigned("!=", builder.bitcast(values[0], bits), bits(0))

    return types.boolean(mask), generate


def _row_pointer(context: Any, builder: Any, table: Any, vector: _VectorType, value: Any, row: Any) -> Any:
    first = context.make_array(table)(context, builder, value).data
    return builder.gep(builder.bitcast(first, context.get_value_type(vector).as_pointer()), [row])


@_intrinsic
def row_of(_typing: Any, table: Any, row: Any) -> Any:
    """`table[row]`, of a contiguous table with a column for each lane."""

    def generate(context: Any, builder: Any, _signature: Any, values: Any) -> Any:
        return builder.load(_row_pointer(context, builder, table, vector, *values), align=4)

    vector = _VectorType(table.dtype)
    return vector(table, types.intp), generate


@_intrinsic
def row_for(_typing: Any, block: Any, table: Any, row: Any) -> Any:
    """`table[row]`, of a contiguous table with a column for each lane of this block, or part of a block."""

    def generate(context: Any, builder: Any, _signature: Any, values: Any) -> Any:
        return builder.load(_row_pointer(context, builder, table, block.vector, *values[1:]), align=4)

    return block.vector(block, table, types.intp), generate


@_intrinsic
def set_row(_typing: Any, table: Any, row: Any, vector: Any) -> Any:
    def generate(context: Any, builder: Any, _signature: Any, values: Any) -> None:
        as_wide = _vector_among(vector) or _VectorType(table.dtype)
        spread = _spread(context, builder, values[2], vector, as_wide)
        builder.store(spread, _row_pointer(context, builder, table, as_wide, *values[:2]), align=4)

    return types.none(table, types.intp, vector), generate


def _align_stack(builder: Any) -> None:
    """Or vectors kept on the stack straddle cache lines. The empty assembly keeps the slot alive."""
    slot = cgutils.alloca_once(builder, ir.IntType(8))
    slot.align = 64
    builder.asm(ir.FunctionType(ir.VoidType(), [slot.type]), "", "r", [slot], side_effect=True)


@_intrinsic
def as_block(_typing: Any, record: Any) -> Any:
    block = _BlockType(record)

    def generate(context: Any, builder: Any, _signature: Any, values: Any) -> Any:
        _align_stack(builder)
        return builder.bitcast(values[0], context.get_value_type(block))

    return block(record), generate


def _part_of(n_parts: int) -> Any:
    """A function that gives one of so many equal parts of a block's lanes, counting from 0."""

    @_intrinsic
    def part_of(_typing: Any, block: Any, which: Any) -> Any:
        part = _BlockType(block.record, block.vector.size_bytes // n_parts)

        def generate(context: Any, builder: Any, _signature: Any, values: Any) -> Any:
            return builder.gep(builder.bitcast(values[0], context.get_value_type(part)), [values[1]])

        return part(block, types.intp), generate

    return part_of


half_of = _part_of(2)
quarter_of = _part_of(4)


@_intrinsic
def is_double(_typing: Any, block: Any) -> Any:
    """Known when compiling, so the other case costs nothing."""
    answer = block.vector.item == types.float64
    return types.boolean(block), lambda context, *_: context.get_constant(types.boolean, answer)


@infer_getattr
class _BlockFields(AttributeTemplate):
    key = _BlockType

    def generic_resolve(self, block: _BlockType, name: str) -> Any:  # type: ignore[override]
        return block.vector if name in block.record.fields else None


def _field_pointer(builder: Any, block: _BlockType, value: Any, name: str) -> Any:
    return builder.gep(value, [ir.IntType(32)(block.record.offset(name) // block.vector.size_bytes)])


@lower_getattr_generic(_BlockType)
def _read_field(_context: Any, builder: Any, block: _BlockType, value: Any, name: str) -> Any:
    return builder.load(_field_pointer(builder, block, value, name), align=4)


@lower_setattr_generic(_BlockType)
def _write_field(_context: Any, builder: Any, signature: Any, values: Any, name: str) -> None:
    builder.store(values[1], _field_pointer(builder, signature.args[0], values[0], name), align=4)
