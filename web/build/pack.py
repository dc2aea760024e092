"""Run in Pyodide by python.js. Compile what the page imports, so that no visitor has to."""

import compileall
import importlib
import json
import os
import pkgutil
import py_compile
import shutil
import site
import sys
import zipfile
from contextlib import suppress
from pathlib import Path

PACKAGES = Path(site.getsitepackages()[0])
LIBRARY = next(path for path in sys.path if path.endswith(".zip"))
UNCHECKED = py_compile.PycInvalidationMode.UNCHECKED_HASH


def install() -> None:
    with zipfile.ZipFile("/tmp/flint.whl") as wheel:
        names = wheel.namelist()
        code = [name for name in names if name.endswith((".py", ".so")) and "/test/" not in name]
        wheel.extractall(PACKAGES, code)
        texts = [
            f"==== python-flint: {name.split('/licenses/')[1]} ====\n\n{wheel.read(name).decode()}"
            for name in names
            if "/licenses/" in name and not name.endswith("/")
        ]
    Path("/tmp/licences").write_text("\n\n".join(texts))
    unused = shutil.ignore_patterns("__pycache__", "cli", "__main__.py")
    shutil.copytree("/source/faulhaber", PACKAGES / "faulhaber", ignore=unused)
    if not compileall.compile_dir(PACKAGES, quiet=1, invalidation_mode=UNCHECKED):
        raise SystemExit("The package does not compile.")


def import_everything() -> None:
    importlib.invalidate_caches()
    sys.setdlopenflags(os.RTLD_NOW | os.RTLD_GLOBAL)  # As in the worker, since it is quicker.
    for module in pkgutil.walk_packages([str(PACKAGES / "faulhaber")], "faulhaber."):
        with suppress(ModuleNotFoundError):  # NumPy and the extras.
            importlib.import_module(module.name)


def pack_library() -> None:
    """Copy the standard library, with bytecode for the source of each module that was imported."""
    used = {getattr(module, "__file__", None) for module in sys.modules.values()}
    with zipfile.ZipFile(LIBRARY) as old, zipfile.ZipFile("/tmp/library.zip", "w") as new:
        for entry in old.infolist():
            content, path = old.read(entry), f"{LIBRARY}/{entry.filename}"
            if path in used and path.endswith(".py"):
                Path("/tmp/module.py").write_bytes(content)
                py_compile.compile("/tmp/module.py", "/tmp/module.pyc", path, True, -1, UNCHECKED)
                content = Path("/tmp/module.pyc").read_bytes()
                entry = zipfile.ZipInfo(f"{entry.filename}c")
            new.writestr(entry, content, zipfile.ZIP_DEFLATED)


def pack_packages() -> None:
    """Write a line of JSON with each file's path and size, and then the files."""
    files = sorted(path for path in PACKAGES.rglob("*") if path.is_file())
    index = json.dumps([[str(path), path.stat().st_size] for path in files])
    Path("/tmp/packages").write_bytes(
        b"".join([f"{index}\n".encode(), *map(Path.read_bytes, files)])
    )


install()
import_everything()
pack_library()
pack_packages()
