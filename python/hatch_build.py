"""Compiles the program and puts it among the wheel's scripts."""

import json
import shlex
import shutil
import subprocess
import tempfile
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface
from packaging.tags import platform_tags

NEEDS = (
    "Building secondpass needs Go 1.26 or later (https://go.dev/dl/) and a C compiler. "
    "A wheel that is already built needs neither."
)


class GoBuildHook(BuildHookInterface):  # type: ignore[type-arg]
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        check_toolchain()
        self.folder = tempfile.TemporaryDirectory(prefix="secondpass-build-")
        program = Path(self.folder.name, "secondpass")
        compile_program(Path(self.root).parent, program)
        build_data["shared_scripts"][str(program)] = program.name
        build_data["pure_python"] = False
        build_data["tag"] = f"py3-none-{platform_tag()}"

    def finalize(self, version: str, build_data: dict[str, Any], artifact_path: str) -> None:
        self.folder.cleanup()


def check_toolchain() -> None:
    if shutil.which("go") is None:
        raise SystemExit(f"go is not on PATH. {NEEDS}")
    go = json.loads(subprocess.check_output(["go", "env", "-json"]))
    compiler = shlex.split(go["CC"])[0]
    if shutil.which(compiler) is None:
        raise SystemExit(f"The C compiler {compiler} is not on PATH. {NEEDS}")
    if go["CGO_ENABLED"] != "1":
        raise SystemExit("secondpass holds SQLite, which is written in C: set CGO_ENABLED=1.")
    if (go["GOOS"], go["GOARCH"]) != (go["GOHOSTOS"], go["GOHOSTARCH"]):
        raise SystemExit("The wheel is tagged for the machine that builds it: unset GOOS and GOARCH.")


def compile_program(repository: Path, program: Path) -> None:
    command = ["go", "build", "-ldflags=-s -w", "-o", str(program), "./cmd/secondpass"]
    build = subprocess.run(command, cwd=repository, check=False)
    if build.returncode != 0:
        raise SystemExit(f"go build failed. {NEEDS}")


def platform_tag() -> str:
    """The program links this machine's C library, so the tag names its version, which linux_ARCH would not."""
    tags = list(platform_tags())
    return next((tag for tag in tags if not tag.startswith("linux_")), tags[0])
