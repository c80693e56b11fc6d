"""Build hooks that give seqdfo-lite the package and the version of seqdfo.

A symbolic link to the package would be simpler, but git does not make one on Windows.
"""

import runpy
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface
from hatchling.metadata.plugin.interface import MetadataHookInterface


def package_folder(root: str) -> Path:
    """Return the package's folder, inside `root` in a source archive and outside it in a clone."""
    in_archive = Path(root, "seqdfo")
    return in_archive if in_archive.exists() else Path(root).parent / "src" / "seqdfo"


class VersionHook(MetadataHookInterface):
    def update(self, metadata: dict[str, Any]) -> None:
        names = runpy.run_path(str(package_folder(self.root) / "__init__.py"))
        metadata["version"] = names["__version__"]


class PackageHook(BuildHookInterface):
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        build_data["force_include"][str(package_folder(self.root))] = "seqdfo"
