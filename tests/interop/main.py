"""Converts files with nurbex, and has other programs check that the geometry is the same."""

from __future__ import annotations

import argparse
import logging
import subprocess
import sys
import tempfile
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from itertools import chain
from pathlib import Path
from typing import Any

import numpy as np
from OCP.Bnd import Bnd_Box
from OCP.BRepBndLib import BRepBndLib
from OCP.TopAbs import TopAbs_SOLID

import mesh_models
import meshes
import models
import shapes
from verdict import MASS, Rules, fault

ROOT = Path(__file__).resolve().parents[2]
FORMATS = ["dxf", "iges", "step", "svg"]
MESH_FORMATS = ["3mf", "glb"]
CHECKS = [*FORMATS, *MESH_FORMATS, "iges-faces", "sew", "meshes"]
Check = Callable[[], str | None]  # gives what is wrong, if anything
Results = list[tuple[str, str | None]]  # each check, and what it gave


def convert(nurbex: Path, source: Path, output: Path, *flags: str) -> Path:
    command = [str(nurbex), "convert", str(source), str(output), *flags]
    ran = subprocess.run(command, capture_output=True, text=True, check=False)
    if ran.returncode:
        raise ValueError(ran.stderr.strip())
    return output


class Trial:
    """The checks of one source file."""

    def __init__(self, nurbex: Path, source: Path, folder: Path) -> None:
        self.nurbex, self.source, self.folder = nurbex, source, folder
        self.expected = shapes.read(source)

    def convert(self, source: Path, target: str, *flags: str) -> shapes.Shapes:
        return shapes.read(convert(self.nurbex, source, self.folder / f"out.{target}", *flags))

    def same_geometry(self, target: str) -> str | None:
        from_svg = shapes.format_of(self.source) == "svg"
        rules = Rules(0.0, target in ("dxf", "svg"), from_svg, target == "svg")
        return fault(self.expected, self.convert(self.source, target), rules)

    def same_solids(self, target: str) -> str | None:
        whole, box = shapes.measures(self.expected.solid), Bnd_Box()
        BRepBndLib.AddOptimal_s(self.expected.solid, box, False, False)
        corners = np.array([box.CornerMin().Coord(), box.CornerMax().Coord()])
        expected = mesh_models.Expected(whole["volume"], whole["area"], corners, whole["solids"])
        output = convert(self.nurbex, self.source, self.folder / f"out.{target}")
        return expected.fault(meshes.read(output))

    def same_area(self) -> str | None:
        found = self.convert(self.source, "iges", "--iges-faces").solid
        if found is None:
            return "the faces are lost"
        return differs("area", shapes.measures(self.expected.solid), shapes.measures(found))

    def sewn_again(self, solid: Any) -> str | None:
        """Open CASCADE takes a solid apart into trimmed surfaces, and nurbex sews them."""
        loose = self.folder / "loose.iges"
        models.write_iges(solid, loose, as_solids=False)
        found = self.convert(loose, "step", "--sew").solid
        if found is None:
            return "the faces are lost"
        after = shapes.measures(found)
        if after["solids"] != 1:
            return f"one solid became {after['solids']}"
        invalid = None if after["valid"] else "Open CASCADE's check rejects the solid"
        return differs("volume", shapes.measures(solid), after) or invalid

    def checks(self, wanted: list[str]) -> Iterator[tuple[str, Check]]:
        if self.expected.curves or self.expected.solid is not None:
            yield from ((t, partial(self.same_geometry, t)) for t in FORMATS if t in wanted)
        if self.expected.solid is None:
            return
        if shapes.parts_of(self.expected.solid, TopAbs_SOLID):
            yield from ((t, partial(self.same_solids, t)) for t in MESH_FORMATS if t in wanted)
        if "iges-faces" in wanted:
            yield "iges-faces", self.same_area
        if "sew" in wanted and shapes.format_of(self.source) == "step":
            for solid in shapes.parts_of(self.expected.solid, TopAbs_SOLID):
                yield "sew", partial(self.sewn_again, solid)


def differs(quantity: str, before: dict[str, Any], after: dict[str, Any]) -> str | None:
    if abs(after[quantity] - before[quantity]) <= MASS * abs(before[quantity]):
        return None
    return f"{quantity} {before[quantity]:.7g} became {after[quantity]:.7g}"


def try_file(nurbex: Path, wanted: list[str], source: Path) -> Results:
    logging.disable(logging.WARNING)  # ezdxf comments on every oddity of a source
    with tempfile.TemporaryDirectory() as folder:
        try:
            trial = Trial(nurbex, source, Path(folder))
        except Exception as error:
            return [("read", f"the other program cannot read the source: {error}")]
        return [(name, outcome(check)) for name, check in trial.checks(wanted)]


def outcome(check: Check) -> str | None:
    try:
        return check()
    except Exception as error:
        return str(error) or repr(error)


def known_meshes(nurbex: Path, folder: Path) -> Iterator[tuple[Path, Results]]:
    """Converts sources whose parts, names and colours are known."""

    def check(source: Path, expected: mesh_models.Expected, target: str) -> str | None:
        scene = meshes.read(convert(nurbex, source, folder / f"out.{target}", "--strict"))
        found = expected.fault(scene) if target in MESH_FORMATS else expected.shape_fault(scene)
        return found and f"as {target}, {found}"

    for source, expected, targets in mesh_models.write_all(folder):
        yield source, [("meshes", outcome(partial(check, source, expected, t))) for t in targets]


def run(
    nurbex: Path, paths: list[Path], wanted: list[str], more: Iterable[tuple[Path, Results]] = ()
) -> int:
    found = (file for path in paths for file in (sorted(path.rglob("*")) or [path]))
    sources = [file for file in found if shapes.format_of(file) in FORMATS]
    tried: Counter[str] = Counter()
    failed: Counter[str] = Counter()
    with ProcessPoolExecutor() as pool:
        outcomes = pool.map(partial(try_file, nurbex, wanted), sources)
        for source, results in chain(zip(sources, outcomes, strict=True), more):
            for name, reason in results:
                tried[name] += 1
                if reason:
                    failed[name] += 1
                    print(f"FAIL {source.name}, {name}: {reason[:300]}", flush=True)
    for name, count in tried.items():
        print(f"{name}: {count - failed[name]} of {count} hold")
    print(f"{tried.total() - failed.total()} passed, {failed.total()} failed")
    return 0 if tried and not failed else 1


def main() -> int:
    parser = argparse.ArgumentParser(prog="tests/interop/run", description=__doc__)
    about = "files and folders; by default samples/ and models that the other programs write"
    parser.add_argument("paths", nargs="*", type=Path, help=about)
    parser.add_argument("--nurbex", type=Path, default=ROOT / "target/release/nurbex")
    parser.add_argument("--checks", nargs="+", choices=CHECKS, default=CHECKS)
    arguments = parser.parse_args()
    if arguments.paths:
        return run(arguments.nurbex, arguments.paths, arguments.checks)
    with tempfile.TemporaryDirectory() as folder, tempfile.TemporaryDirectory() as other:
        models.write_all(Path(folder))
        # The audit's sample is broken on purpose.
        samples = [path for path in (ROOT / "samples").iterdir() if path.stem != "flawed"]
        more = known_meshes(arguments.nurbex, Path(other)) if "meshes" in arguments.checks else ()
        return run(arguments.nurbex, [*sorted(samples), Path(folder)], arguments.checks, more)


if __name__ == "__main__":
    sys.exit(main())
