"""What needs Open CASCADE or ezdxf: making inputs, converting as a peer, checking an output.

It runs as a process of its own, so that loading them weighs on no other measurement.
"""

from __future__ import annotations

import math
import random
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any

CURVES_PER_SOLID = 100
MESH_TOLERANCE = 0.01  # mm: the default of nurbex
MESH_ANGLE = 0.5  # radians: the default of Open CASCADE
Points = list[tuple[float, float, float]]


def drawing(count: int) -> Iterator[tuple[int, Points, list[float], float, float, float]]:
    """Equal shares of lines, arcs, elliptic arcs and rational cubics of ten points, in XY."""
    rng = random.Random(1)
    for i in range(count):
        x, y, r = rng.uniform(0, 3000), rng.uniform(0, 1500), rng.uniform(2, 20)
        start = rng.uniform(0, 3)
        points = [(x + r * k / 3, y + rng.uniform(-r, r) / 2, 0.0) for k in range(10)]
        weights = [rng.uniform(0.5, 2) for _ in points]
        yield i % 4, points, weights, r, start, start + rng.uniform(0.3, 3)


def write_dxf(path: Path, count: int) -> None:
    import ezdxf

    document = ezdxf.new(units=4)
    space = document.modelspace()
    for kind, points, weights, r, start, end in drawing(count):
        if kind == 0:
            space.add_line(points[0], points[-1])
        elif kind == 1:
            space.add_arc(points[0], r, math.degrees(start), math.degrees(end))
        elif kind == 2:
            space.add_ellipse(points[0], (r, 0), 0.6, start, end)
        else:
            space.add_rational_spline(points, weights, 3)
    document.saveas(path)


def edges(count: int) -> Iterator[Any]:
    from OCP.BRepBuilderAPI import BRepBuilderAPI_MakeEdge as MakeEdge
    from OCP.gp import gp_Ax2, gp_Circ, gp_Dir, gp_Elips, gp_Pnt

    import models

    for kind, points, weights, r, start, end in drawing(count):
        frame = gp_Ax2(gp_Pnt(*points[0]), gp_Dir(0, 0, 1), gp_Dir(1, 0, 0))
        if kind == 0:
            yield MakeEdge(gp_Pnt(*points[0]), gp_Pnt(*points[-1])).Edge()
        elif kind == 1:
            yield MakeEdge(gp_Circ(frame, r), start, end).Edge()
        elif kind == 2:
            yield MakeEdge(gp_Elips(frame, r, 0.6 * r), start, end).Edge()
        else:
            yield models.cubic_edge(points, weights)


def solids(count: int) -> Iterator[Any]:
    """Drilled blocks, no two alike; every other one is all NURBS."""
    from OCP.BRepBuilderAPI import BRepBuilderAPI_NurbsConvert
    from OCP.BRepPrimAPI import BRepPrimAPI_MakeBox, BRepPrimAPI_MakeCylinder
    from OCP.gp import gp_Ax2, gp_Dir, gp_Pnt

    import models

    rng = random.Random(2)
    for i in range(count):
        x, y = 40.0 * (i % 50), 40.0 * (i // 50)
        block = BRepPrimAPI_MakeBox(gp_Pnt(x, y, 0), *(rng.uniform(20, 30) for _ in "xyz"))
        axis = gp_Ax2(gp_Pnt(x + 10, y + 10, -5), gp_Dir(rng.uniform(0, 0.1), 0, 1))
        drill = BRepPrimAPI_MakeCylinder(axis, rng.uniform(2, 5), 50)
        part = models.cut(block.Shape(), drill.Shape())
        yield BRepBuilderAPI_NurbsConvert(part).Shape() if i % 2 else part


def write_inputs(folder: Path, curves: int) -> None:
    import models

    write_dxf(folder / "curves.dxf", curves)
    for name, parts in [("curves", edges(curves)), ("solids", solids(curves // CURVES_PER_SOLID))]:
        shape = models.compound(parts)
        models.write_step(shape, folder / f"{name}.step", as_assembly=False)
        models.write_iges(shape, folder / f"{name}.iges", as_solids=True)


def convert_with_ezdxf(source: Path, output: Path) -> None:
    import ezdxf

    ezdxf.readfile(source).saveas(output)


def mesh_with_open_cascade(shape: Any, output: Path) -> None:
    from OCP.BRepMesh import BRepMesh_IncrementalMesh
    from OCP.StlAPI import StlAPI_Writer

    is_relative, is_parallel = False, True
    BRepMesh_IncrementalMesh(shape, MESH_TOLERANCE, is_relative, MESH_ANGLE, is_parallel)
    writer = StlAPI_Writer()
    writer.ASCIIMode = False
    writer.Write(shape, str(output))


def convert_with_open_cascade(source: Path, output: Path) -> None:
    from OCP.IGESControl import IGESControl_Reader, IGESControl_Writer
    from OCP.Interface import Interface_Static
    from OCP.STEPControl import STEPControl_AsIs, STEPControl_Reader, STEPControl_Writer

    reader = STEPControl_Reader() if source.suffix == ".step" else IGESControl_Reader()
    reader.ReadFile(str(source))
    reader.TransferRoots()
    if output.suffix == ".stl":
        mesh_with_open_cascade(reader.OneShape(), output)
        return
    if output.suffix == ".step":
        writer = STEPControl_Writer()
        Interface_Static.SetIVal_s("write.step.assembly", 0)
        writer.Transfer(reader.OneShape(), STEPControl_AsIs)
    else:
        writer = IGESControl_Writer("MM", 1)
        writer.AddShape(reader.OneShape())
        writer.ComputeModel()
    writer.Write(str(output))


def check_mesh(solids: Any, output: Path, tolerance: float) -> str | None:
    """The mesh must be closed, and miss the volume by no more than a skin of the tolerance."""
    import numpy as np
    from OCP.BRepGProp import BRepGProp
    from OCP.GProp import GProp_GProps

    facet = np.dtype([("normal", "<f4", 3), ("corners", "<f4", (3, 3)), ("attribute", "<u2")])
    corners = np.frombuffer(output.read_bytes(), facet, offset=84)["corners"].astype(float)
    starts = np.unique(corners.reshape(-1, 3), axis=0, return_inverse=True)[1].reshape(-1, 3)
    ends = np.roll(starts, 1, axis=1)
    forwards, backwards = starts * starts.size + ends, ends * starts.size + starts
    if not np.array_equal(np.sort(forwards, axis=None), np.sort(backwards, axis=None)):
        return "the mesh is not closed"
    volume, area = GProp_GProps(), GProp_GProps()
    BRepGProp.VolumeProperties_s(solids, volume)
    BRepGProp.SurfaceProperties_s(solids, area)
    miss = abs(np.linalg.det(corners).sum() / 6 - volume.Mass())
    return f"the volume is off by {miss:.3g}" if miss > tolerance * area.Mass() else None


def check(source: Path, output: Path, tolerance: float) -> str | None:
    import shapes
    import verdict

    if output.suffix == ".stl":
        return check_mesh(shapes.read(source).solid, output, tolerance)
    return verdict.fault(shapes.read(source), shapes.read(output), verdict.Rules(tolerance))


def main(job: str, first: str, second: str, tolerance: str = "0") -> str | None:
    if job == "inputs":
        write_inputs(Path(first), int(second))
    elif job == "ezdxf":
        convert_with_ezdxf(Path(first), Path(second))
    elif job == "Open CASCADE":
        convert_with_open_cascade(Path(first), Path(second))
    else:
        return check(Path(first), Path(second), float(tolerance))
    return None


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
