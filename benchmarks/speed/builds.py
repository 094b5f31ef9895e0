"""Builds what is compared: this tree, and the release from its commit."""

import subprocess
from pathlib import Path

from timing import run

ROOT = Path(__file__).resolve().parents[2]
RELEASE = "60c221f"


class Build:
    def __init__(self, root):
        run(["dotnet", "build", root / "src/Cli", "-c", "Release", "--disable-build-servers", "-p:RunAnalyzers=false"])
        run(["make", "-C", root / "hardware/firmware"])
        self.root = root
        self.tool = root / "src/Cli/bin/Release/net10.0/collarrig"

    def image(self, name):
        return self.root / f"hardware/firmware/build/{name}.elf"

    def images(self, guardian="guardian"):
        return ["--pet-firmware", self.image("pet"), "--guardian-firmware", self.image(guardian)]


def release(folder):
    """It is built outside this tree, whose settings it would otherwise inherit."""
    root = folder / RELEASE
    if not root.exists():
        archive = subprocess.run(["git", "-C", ROOT, "archive", RELEASE], check=True, stdout=subprocess.PIPE).stdout
        root.mkdir()
        subprocess.run(["tar", "-x", "-C", root], check=True, input=archive)
    return Build(root)
