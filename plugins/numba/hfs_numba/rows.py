"""Emitting portable LLVM vector code on the rows of a keys array."""

from typing import Any

from llvmlite import ir

from hfs_numba.layout import LANES, PADDING

I8, I32, I64 = ir.IntType(8), ir.IntType(32), ir.IntType(64)


class Rows:
    """Emits vector instructions on the rows of a keys array."""

    def __init__(self, context: Any, builder: Any, keys_type: Any, keys: Any) -> None:
        self.builder = builder
        self.key = context.get_value_type(keys_type.dtype)
        self.vector = ir.VectorType(self.key, LANES)
        data = context.make_array(keys_type)(context, builder, keys).data
        self._rows = builder.gep(builder.bitcast(data, self.vector.as_pointer()), [I64(PADDING)])

    def load(self, row: Any, offset: int = 0) -> Any:
        return self.builder.load(self._address(row, offset), align=4)

    def store(self, value: Any, row: Any, offset: int = 0) -> None:
        self.builder.store(value, self._address(row, offset), align=4)

    def constant(self, value: int) -> Any:
        return self.vector([value] * LANES)

    def splat(self, scalar: Any) -> Any:
        kind = ir.VectorType(scalar.type, LANES)
        one = self.builder.insert_element(kind(ir.Undefined), scalar, I32(0))
        return self.builder.shuffle_vector(one, one, ir.VectorType(I32, LANES)(None))

    def min(self, a: Any, b: Any) -> Any:
        return self.builder.select(self.builder.icmp_unsigned("<", a, b), a, b)

    def max(self, a: Any, b: Any) -> Any:
        return self.builder.select(self.builder.icmp_unsigned(">", a, b), a, b)

    def _address(self, row: Any, offset: int) -> Any:
        return self.builder.gep(self._rows, [self.builder.add(row, I64(offset))])


def switch_on(builder: Any, value: Any, cases: dict[Any, Any], default: Any, emit: Any) -> None:
    """Emit ``emit(cases.get(value, default))``, with one copy of the code for each outcome."""
    outcomes = dict.fromkeys([*cases.values(), default])
    blocks = {outcome: builder.append_basic_block() for outcome in outcomes}
    after = builder.append_basic_block()
    switch = builder.switch(value, blocks[default])
    for case, outcome in cases.items():
        switch.add_case(value.type(int(case)), blocks[outcome])
    for outcome, block in blocks.items():
        builder.position_at_end(block)
        emit(outcome)
        builder.branch(after)
    builder.position_at_end(after)
