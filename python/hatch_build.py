"""Bundles the checkout around this folder, and puts the bundle into the wheel or the sdist."""

import shutil
import subprocess
from pathlib import Path
from typing import Any

from deno import find_deno_bin
from hatchling.builders.hooks.plugin.interface import BuildHookInterface


def _deno() -> str:
    try:
        return find_deno_bin()
    except FileNotFoundError:
        # pip installs what a build requires outside the interpreter's folders, and puts it first on the path.
        return shutil.which("deno") or "deno"


class BundleHook(BuildHookInterface[Any]):
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        # An sdist has no checkout around it, and holds the bundle already.
        if Path(self.root, "PKG-INFO").exists():
            return
        checkout = Path(self.root).parent
        subprocess.run([_deno(), "task", "--quiet", "bundle"], cwd=checkout, check=True)
        build_data["force_include"][str(checkout / "dist" / "ttv.js")] = "ttv/ttv.js"
        build_data["force_include"][str(checkout / "LICENSE")] = "ttv/LICENSE"
