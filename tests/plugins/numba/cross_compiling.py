"""Builds every kernel for every family of CPU, and runs the workloads on the builds that can run.

``python -m tests.plugins.numba.cross_compiling REPORT.json``. It has a process of its own, because
it patches numba, and because LLVM aborts on code that it rejects.

Numba first compiles each kernel as it does for a user, and saves it in the disk cache for the other
tests. Those builds give the expected results. The builds for the families are not optimised.

Numba infers each function's types once. Only a function that asks for the CPU's features is turned
into LLVM code again for each family. All functions then go into one module for the family, so a
function that many kernels call is compiled once.
"""

import contextlib
import ctypes
import gc
import json
import platform
import sys
from collections import defaultdict
from pathlib import Path
from typing import NamedTuple
from unittest import mock

from llvmlite import binding as llvm
from numba import _dynfunc
from numba.core import codegen, lowering

from hfs_numba import binding, cache, jit
from tests.plugins.numba import workloads

X86, ARM = "x86_64-unknown-linux-gnu", "aarch64-unknown-linux-gnu"
AVX2 = "+avx,+avx2,+bmi,+bmi2,+fma"
AVX512 = f"{AVX2},+avx512f,+avx512bw,+avx512cd,+avx512dq,+avx512vl"


class Family(NamedTuple):
    triple: str
    cpu: str
    features: str

    def runs_here(self):
        machine = {"amd64": "x86_64", "arm64": "aarch64"}.get(
            name := platform.machine().lower(), name
        )
        here = llvm.get_host_cpu_features() if self.features else {}
        needs = [feature[1:] for feature in self.features.split(",") if feature]
        return self.triple.startswith(machine) and all(here.get(each) for each in needs)


FAMILIES = {
    "generic x86": Family(X86, "generic", ""),
    "AVX2": Family(X86, "haswell", AVX2),
    "AVX-512": Family(X86, "skylake-avx512", AVX512),
    "AVX-512 with VBMI": Family(X86, "icelake-server", f"{AVX512},+avx512vbmi"),
    "ARM": Family(ARM, "generic", ""),
}

# What each permute does, after Intel's manual: the low bits of each index choose a cell of the
# tables, which lie end to end. Name: cells of a table, bits of a cell, and the operands in order.
PERMUTES = {
    "llvm.x86.avx512.vpermi2var.qi.512": (64, 8, ["low", "indices", "high"]),
    "llvm.x86.avx512.vpermi2var.hi.512": (32, 16, ["low", "indices", "high"]),
    "llvm.x86.avx512.vpermi2var.d.512": (16, 32, ["low", "indices", "high"]),
    "llvm.x86.avx2.permd": (8, 32, ["low", "indices"]),
}


def emulation(name):
    """The permute as a loop in portable LLVM code."""
    count, bits, operands = PERMUTES[name]
    cell, vector = f"i{bits}", f"<{count} x i{bits}>"
    tables = len(operands) - 1
    return f"""
    define {vector} @emulated.{name}({", ".join(f"{vector} %{each}" for each in operands)}) {{
    entry:
      %table = shufflevector {vector} %low, {vector} %{"high" if tables == 2 else "low"},
        <{2 * count} x i32> <{", ".join(f"i32 {i}" for i in range(2 * count))}>
      br label %loop
    loop:
      %lane = phi i32 [0, %entry], [%next, %loop]
      %before = phi {vector} [zeroinitializer, %entry], [%after, %loop]
      %index = extractelement {vector} %indices, i32 %lane
      %place = and {cell} %index, {tables * count - 1}
      %found = extractelement <{2 * count} x {cell}> %table, {cell} %place
      %after = insertelement {vector} %before, {cell} %found, i32 %lane
      %next = add i32 %lane, 1
      %more = icmp ult i32 %next, {count}
      br i1 %more, label %loop, label %done
    done:
      ret {vector} %after
    }}"""


class Recording:
    """The LLVM code of all that numba compiles, before it is optimised."""

    def __init__(self):
        self.modules = defaultdict(list)  # library: [{CPU's features, or None for all: bitcode}]
        self._asked = []  # for each function being lowered: whether it asked for the features

    @contextlib.contextmanager
    def listening(self):
        add_module, lower = codegen.CPUCodeLibrary.add_llvm_module, lowering.Lower.lower
        magic_tuple = codegen.CPUCodegen.magic_tuple

        def adding(library, module):
            self.modules[library].append({None: module.as_bitcode()})
            add_module(library, module)

        def asking(generator):
            if self._asked:
                self._asked[-1] = True
            return magic_tuple(generator)

        def lowering_for_all(lowerer):
            self._asked.append(False)
            lower(lowerer)
            if self._asked.pop():
                differing = {family.features: family for family in FAMILIES.values()}
                self.modules[lowerer.library][-1] = {
                    features: _lower_again(lowerer, lower, family)
                    for features, family in differing.items()
                }

        with (
            mock.patch.object(codegen.CPUCodeLibrary, "add_llvm_module", adding),
            mock.patch.object(codegen.CPUCodegen, "magic_tuple", asking),
            mock.patch.object(lowering.Lower, "lower", lowering_for_all),
            # Code from the disk could not be recorded.
            mock.patch.object(cache.KernelCache, "load_overload", return_value=None),
        ):
            yield

    def linked(self, kernels, family):
        """One module with the kernels and all that they call."""
        libraries = [kernel.library for kernel in kernels]
        for library in libraries:
            libraries += [each for each in set(library._linking_libraries) if each not in libraries]
        parts = [builds for library in libraries for builds in self.modules[library]]
        return _joined([each.get(family.features) or each[None] for each in parts])


def _joined(bitcodes):
    """By halves, since LLVM reads the whole of a module each time that it links another in."""
    if not (half := len(bitcodes) // 2):
        return llvm.parse_bitcode(bitcodes[0])
    whole = _joined(bitcodes[:half])
    whole.link_in(_joined(bitcodes[half:]))
    return whole


def _lower_again(lowerer, lower, family):
    again = type(lowerer)(
        lowerer.context, lowerer.library, lowerer.fndesc, lowerer.func_ir, lowerer.metadata
    )
    with (
        mock.patch.object(codegen.CPUCodegen, "magic_tuple", lambda _: family),
        mock.patch.object(lowerer.library, "add_llvm_module") as add_module,
    ):
        lower(again)
    return add_module.call_args.args[0].as_bitcode()


def target_machine(triple, cpu, features, **options):
    target = llvm.Target.from_triple(triple)
    return target.create_target_machine(cpu, features, opt=0, **options)


def aimed_at(machine, module):
    module.triple, module.data_layout = machine.triple, str(machine.target_data)
    module.verify()
    return module


def with_emulated_permutes(module):
    text = str(module)
    for name in PERMUTES:
        text = text.replace(f"@{name}(", f"@emulated.{name}(")
    module = llvm.parse_assembly(text)
    for name in PERMUTES:
        part = llvm.parse_assembly(emulation(name))
        part.triple, part.data_layout = module.triple, module.data_layout
        module.link_in(part)
    return module


def run_on(module, cpu, features, kernels):
    """The workloads' results, with each kernel replaced by its build in this module."""
    machine = target_machine(llvm.get_process_triple(), cpu, features, jit=True)
    engine = llvm.create_mcjit_compiler(aimed_at(machine, module), machine)
    engine.finalize_object()
    entries, bound = {}, {}
    for key, kernel in kernels.items():
        described, environment = kernel.fndesc, kernel.environment
        cell = engine.get_global_value_address(described.env_name)
        ctypes.c_void_p.from_address(cell).value = id(environment)
        address = engine.get_function_address(described.llvm_cpython_wrapper_name)
        entries[key] = _dynfunc.make_function(
            described.lookup_module(), described.qualname, "", address, environment, (engine,)
        )
        code = engine.get_function_address(described.llvm_func_name)
        for name, (entry, _) in binding._kernels.items():
            if entry is kernel.entry_point:
                bound[name] = entries[key], code
    with mock.patch.dict(jit._entry_points, entries), mock.patch.dict(binding._kernels, bound):
        return workloads.results()


def build_and_run(recording, kernels, family):
    module = recording.linked(kernels.values(), family)
    report = {"intrinsics": sorted(f.name for f in module.functions if ".x86." in f.name)}
    if family.runs_here():
        return report | {"results": run_on(module, family.cpu, family.features, kernels)}
    machine = target_machine(*family)
    report["machine code"] = machine.emit_object(aimed_at(machine, module.clone()))[:20].hex()
    # Without such intrinsics, the code is the same as that of the generic family that runs here.
    if report["intrinsics"] and PERMUTES.keys() >= set(report["intrinsics"]):
        portable = with_emulated_permutes(module)
        features = llvm.get_host_cpu_features().flatten()
        report["results"] = run_on(portable, llvm.get_host_cpu_name(), features, kernels)
    return report


def main(path):
    gc.set_threshold(100_000)
    llvm.initialize_all_targets()
    llvm.initialize_all_asmprinters()
    recording = Recording()
    with recording.listening():
        expected = workloads.results()
    kernels = {
        key: next(each for each in key[0].overloads.values() if each.entry_point is entry)
        for key, entry in jit._entry_points.items()
    }
    report = {
        "kernels": sorted(f"{kernel.__module__}.{kernel.__name__}" for kernel, _ in kernels),
        "expected": expected,
        "families": {name: build_and_run(recording, kernels, f) for name, f in FAMILIES.items()},
    }
    Path(path).write_text(json.dumps(report))


if __name__ == "__main__":
    main(sys.argv[1])
