"""Compiling a function that only compiled code calls, without making machine code for it.

Numba optimises each function, with all that it calls, and makes machine code of it. In a kernel
whose helpers call helpers, the innermost are thus optimised many times, and that code never runs.
Here a helper stays as LLVM code until the kernel links it in. That halves the time to compile.
"""

import types
from collections.abc import Callable

from numba.core import compiler, errors
from numba.core import types as numba_types
from numba.core.codegen import JITCodeLibrary
from numba.core.dispatcher import Dispatcher
from numba.core.types.misc import unliteral


class _ForLinking(JITCodeLibrary):  # type: ignore[misc]
    @property
    def _calls_python(self) -> bool:
        """As ``print`` does. Such code needs its place in the running program."""
        return any(
            each.name.startswith(("Py", "numba_gil")) for each in self._final_module.functions
        )

    def _optimize_final_module(self) -> None:
        self._stands_alone = self._calls_python
        if self._stands_alone:
            super()._optimize_final_module()

    def _finalize_final_module(self) -> None:
        if self._stands_alone:
            super()._finalize_final_module()
        else:
            self._finalize_dynamic_globals()
            self._finalized = True

    def get_pointer_to_function(self, name: str) -> int:
        self._ensure_finalized()
        return super().get_pointer_to_function(name) if self._stands_alone else 0

    @property
    def codegen(self) -> object:
        if self._finalized and not self._stands_alone:
            return types.SimpleNamespace(set_env=lambda *_: None)
        return self._codegen


class HelperCompiler(compiler.Compiler):  # type: ignore[misc]
    def __init__(self, *arguments: object) -> None:
        super().__init__(*arguments)
        if self.state.library is None:
            self.state.library = _ForLinking(self.state.targetctx.codegen(), "helper")


def ignore_literals(helper: Dispatcher) -> None:
    """Numba would compile the helper again for each constant that it gets, such as a 0."""
    exact: Callable[..., object] = helper.get_call_template

    def template(arguments: tuple[numba_types.Type, ...], keywords: dict[str, object]) -> object:
        general = tuple(map(unliteral, arguments))
        try:
            return exact(general, keywords)
        except errors.NumbaError:
            if general == tuple(arguments):
                raise
            return exact(arguments, keywords)

    vars(helper)["get_call_template"] = template
