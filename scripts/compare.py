#!/usr/bin/env python3
"""Times whole runs of `planish mesh` beside Open CASCADE on a folder of STEP files.

Both read the file, mesh it to the same tolerance and angle, and write a binary STL. Planish is timed as
a whole process. Open CASCADE is timed inside Python, without start-up, and meshes on every core.
It comes from PyPI, into a virtual environment under the target folder.
"""

import argparse
import importlib
import json
import math
import os
import statistics
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parent.parent
PEER_PACKAGE = "cadquery-ocp-novtk"
ANGLE_RAD = 0.5
SUFFIXES = {".step", ".stp", ".p21"}


@dataclass(frozen=True)
class Run:
    seconds: float
    megabytes: float
    triangles: int


def mesh_with_peer(step: str, stl: str, tolerance: float) -> None:
    """Runs inside the virtual environment, and prints the seconds taken."""

    def load(module: str, name: str) -> Any:
        return getattr(importlib.import_module(f"OCP.{module}"), name)

    new_reader = load("STEPCAFControl", "STEPCAFControl_Reader")
    new_document = load("TDocStd", "TDocStd_Document")
    text = load("TCollection", "TCollection_ExtendedString")
    documents = load("XCAFDoc", "XCAFDoc_DocumentTool")
    mesher = load("BRepMesh", "BRepMesh_IncrementalMesh")
    writer = load("StlAPI", "StlAPI_Writer")()
    writer.ASCIIMode = False

    start = time.perf_counter()
    reader, document = new_reader(), new_document(text("XmlOcaf"))
    reader.ReadFile(step)
    reader.Transfer(document)
    shape = documents.ShapeTool_s(document.Main()).GetOneShape()
    mesher(shape, tolerance, False, ANGLE_RAD, True)
    writer.Write(shape, stl)
    print(f"\n{time.perf_counter() - start}")


def peer_python() -> Path:
    folder = ROOT / "target" / "open-cascade"
    python, ready = folder / "bin" / "python", folder / "installed"
    if not ready.exists():
        subprocess.run([sys.executable, "-m", "venv", str(folder)], check=True)
        subprocess.run([str(python), "-m", "pip", "install", "-q", PEER_PACKAGE], check=True)
        ready.touch()
    return python


def run(command: list[str], stl: Path, times_itself: bool) -> Run | None:
    """One run, or None if it wrote no triangles."""
    stl.unlink(missing_ok=True)
    with tempfile.TemporaryFile() as output:
        start = time.perf_counter()
        process = subprocess.Popen(command, stdout=output, stderr=subprocess.DEVNULL)
        _, status, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - start
        process.returncode = os.waitstatus_to_exitcode(status)
        triangles = (stl.stat().st_size - 84) // 50 if stl.exists() else 0
        if triangles <= 0 or process.returncode not in (0, 1):
            return None
        if times_itself:
            output.seek(0)
            seconds = float(output.read().split()[-1])
    return Run(seconds, usage.ru_maxrss / 1024, triangles)


def best_of(count: int, command: list[str], stl: Path, times_itself: bool) -> Run | None:
    runs = [run(command, stl, times_itself) for _ in range(count)]
    return min((one for one in runs if one), key=lambda one: one.seconds, default=None)


def default_tolerance(planish: str, step: Path) -> float | None:
    """One 4000th of the model's diagonal."""
    said = subprocess.run([planish, "info", str(step), "--json"], capture_output=True, check=False).stdout
    bounds = json.loads(said).get("bounds") if said else None
    return math.dist(*bounds) / 4000 if bounds else None


def describe(one: Run | None) -> str:
    return f"{one.seconds:9.3f} s {one.megabytes:6.0f} MB {one.triangles:9}" if one else f"{'no mesh':>31}"


def main() -> int:
    if sys.argv[1:2] == ["--as-peer"]:
        mesh_with_peer(sys.argv[2], sys.argv[3], float(sys.argv[4]))
        return 0
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="searched for STEP files, with its subfolders")
    parser.add_argument("--planish", default=str(ROOT / "target/release/planish"), help="the binary")
    parser.add_argument("--tolerance", type=float, help="in mm; by default 1/4000 of each model's diagonal")
    parser.add_argument("--runs", type=int, default=1, help="take the fastest of so many runs")
    parser.add_argument("--python", type=Path, help="a Python that already has Open CASCADE (OCP)")
    options = parser.parse_args()
    if not Path(options.planish).exists():
        parser.error(f"{options.planish} is not there; run `cargo build --release` first")
    python = options.python or peer_python()

    pairs: list[tuple[Run, Run]] = []
    print(f"{'Planish: time, memory, triangles':>31} | {'Open CASCADE':>31} |")
    with tempfile.TemporaryDirectory() as scratch:
        stl = Path(scratch, "mesh.stl")
        for step in sorted(path for path in options.folder.rglob("*") if path.suffix.lower() in SUFFIXES):
            tolerance = options.tolerance or default_tolerance(options.planish, step)
            if not tolerance:
                print(f"{'no shapes':>31} | {'':31} | {step.relative_to(options.folder)}")
                continue
            limits = ["--tolerance", str(tolerance), "--angle", str(math.degrees(ANGLE_RAD))]
            ours = best_of(options.runs, [options.planish, "mesh", str(step), "-o", str(stl), *limits], stl, False)
            as_peer = [str(python), __file__, "--as-peer", str(step.resolve()), str(stl), str(tolerance)]
            theirs = best_of(options.runs, as_peer, stl, True)
            print(f"{describe(ours)} | {describe(theirs)} | {step.relative_to(options.folder)}", flush=True)
            if ours and theirs:
                pairs.append((ours, theirs))
    if not pairs:
        print("No file was meshed by both.", file=sys.stderr)
        return 1
    speed = statistics.geometric_mean(theirs.seconds / ours.seconds for ours, theirs in pairs)
    triangles = statistics.geometric_mean(ours.triangles / theirs.triangles for ours, theirs in pairs)
    print(f"{len(pairs)} files: {speed:.1f} times as fast, {triangles:.2f} times the triangles (geometric means)")
    return 0


if __name__ == "__main__":
    sys.exit(main())
