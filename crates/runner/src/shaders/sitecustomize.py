"""Hooks `create_shader_module` of the `wgpu` package, by the protocol of clipspace-hook.

Python imports a module of this name at start-up, and clipspace puts its folder first in PYTHONPATH.
"""

from __future__ import annotations

import functools
import importlib.machinery
import importlib.util
import itertools
import os
import re
import sys
from collections.abc import Sequence
from pathlib import Path
from types import ModuleType

FOLDER = Path(os.environ.get("CLIPSPACE_SHADERS", ""))
BACKEND_MODULE = "wgpu.backends.wgpu_native._api"
COUNTER = itertools.count()


def exchange(label: str, source: str) -> str:
    """Records a shader, and returns the text to compile in its place."""
    seen = FOLDER / f"{os.getpid()}-{next(COUNTER):06}.seen"
    seen.write_bytes((label.replace("\n", " ") + "\n" + source).encode())
    for index in itertools.count():
        original = FOLDER / f"{index}.original"
        if not original.exists():
            break
        if original.read_bytes() == source.encode():
            return original.with_suffix(".rewritten").read_bytes().decode()
    return source


def hook(module: ModuleType) -> None:
    create = module.GPUDevice.create_shader_module

    @functools.wraps(create)
    def create_shader_module(self: object, **arguments: object) -> object:
        code = arguments.get("code")
        # The package also takes GLSL, and SPIR-V as bytes.
        if isinstance(code, str) and not re.search(r"^\s*#version\b", code, re.MULTILINE):
            caller = sys._getframe(1)
            place = f"{Path(caller.f_code.co_filename).name}:{caller.f_lineno}"
            arguments["code"] = exchange(str(arguments.get("label") or f"<shader created at {place}>"), code)
        return create(self, **arguments)

    module.GPUDevice.create_shader_module = create_shader_module


class Finder:
    """Hooks the backend's module once the program imports it, so that the order of imports is unchanged."""

    def find_spec(
        self, name: str, path: Sequence[str] | None, target: ModuleType | None = None
    ) -> importlib.machinery.ModuleSpec | None:
        if name != BACKEND_MODULE:
            return None
        sys.meta_path.remove(self)
        spec = importlib.util.find_spec(name)
        if spec and spec.loader:
            execute = spec.loader.exec_module

            def execute_and_hook(module: ModuleType) -> None:
                execute(module)
                hook(module)

            spec.loader.exec_module = execute_and_hook
        return spec


def run_hidden_sitecustomize() -> None:
    """Runs the module of the same name that this one hides, if the system or the user has one."""
    others = [path for path in sys.path if Path(path) != Path(__file__).parent]
    spec = importlib.machinery.PathFinder.find_spec("sitecustomize", others)
    if spec and spec.loader:
        spec.loader.exec_module(importlib.util.module_from_spec(spec))


if "CLIPSPACE_SHADERS" in os.environ:
    sys.meta_path.insert(0, Finder())
run_hidden_sitecustomize()
