"""A named tuple of arrays, passed by its address, which compiles much faster.

Numba spells out every field of every array, each time that a tuple is passed on or read. LLVM then
spends as long on taking that out again. Once the callees are inlined, both ways give the same code.
"""

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.core.base import BaseContext
from numba.core.datamodel import DataModelManager
from numba.core.typing.templates import AttributeTemplate
from numba.extending import infer_getattr, intrinsic, lower_getattr_generic, models, register_model

from hfs_numba.emitting import Emitted


class Reference(types.Type):  # type: ignore[misc]
    def __init__(self, record: types.BaseNamedTuple) -> None:
        self.record = record
        super().__init__(f"reference({record})")

    def field(self, name: str) -> types.Type:
        kind = self.record[self.record.fields.index(name)]
        return Reference(kind) if isinstance(kind, types.BaseNamedTuple) else kind


@intrinsic
def by_reference(_typing: object, record: types.BaseNamedTuple) -> Emitted:
    """It has the tuple's fields by name, until the calling function returns."""

    def generate(_context: object, b: ir.IRBuilder, _: object, values: list[ir.Value]) -> ir.Value:
        return cgutils.alloca_once_value(b, values[0])

    return Reference(record)(record), generate


@register_model(Reference)
class _Model(models.PrimitiveModel):  # type: ignore[misc]
    def __init__(self, manager: DataModelManager, kind: Reference) -> None:
        super().__init__(manager, kind, manager[kind.record].get_value_type().as_pointer())


@infer_getattr
class _Fields(AttributeTemplate):  # type: ignore[misc]
    key = Reference

    def generic_resolve(self, kind: Reference, name: str) -> types.Type | None:
        return kind.field(name) if name in kind.record.fields else None


@lower_getattr_generic(Reference)
def _read(_: BaseContext, b: ir.IRBuilder, kind: Reference, at: ir.Value, name: str) -> ir.Value:
    field = cgutils.gep_inbounds(b, at, 0, kind.record.fields.index(name))
    return field if isinstance(kind.field(name), Reference) else b.load(field)
