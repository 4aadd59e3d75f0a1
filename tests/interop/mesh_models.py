"""Assemblies and meshes that Open CASCADE and ezdxf write, and what must be found of them."""

from __future__ import annotations

import math
from collections import Counter
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import ezdxf
import numpy as np
from ezdxf.render import forms
from OCP.BRep import BRep_Builder, BRep_Tool
from OCP.BRepMesh import BRepMesh_IncrementalMesh
from OCP.BRepPrimAPI import BRepPrimAPI_MakeBox, BRepPrimAPI_MakeCylinder
from OCP.gp import gp_Ax1, gp_Dir, gp_Pnt, gp_Trsf, gp_Vec
from OCP.Interface import Interface_Static
from OCP.Quantity import Quantity_ColorRGBA
from OCP.STEPCAFControl import STEPCAFControl_Writer
from OCP.TCollection import TCollection_ExtendedString
from OCP.TDataStd import TDataStd_Name
from OCP.TDocStd import TDocStd_Document
from OCP.TopAbs import TopAbs_FACE
from OCP.TopLoc import TopLoc_Location
from OCP.TopoDS import TopoDS, TopoDS_Face, TopoDS_Shell, TopoDS_Solid
from OCP.XCAFDoc import XCAFDoc_ColorSurf, XCAFDoc_DocumentTool

from meshes import Array, Scene
from shapes import parts_of

TOLERANCE = 0.01  # mm: the default of nurbex, and that of the meshes made here


@dataclass
class Expected:
    """What a mesh file must hold. Lengths are in millimetres."""

    volume: float
    area: float  # which bounds the volume that the tolerance may cost
    box: Array
    placed: int
    stored: int | None = None
    names: Counter[str] = field(default_factory=Counter)
    colours: set[tuple[int, ...]] = field(default_factory=set)

    def shape_fault(self, scene: Scene) -> str | None:
        if abs(scene.volume() - self.volume) > TOLERANCE * self.area:
            return f"the volume {self.volume:.7g} became {scene.volume():.7g}"
        if np.abs(scene.box() - self.box).max() > TOLERANCE:
            return f"the bounds {self.box.tolist()} became {scene.box().tolist()}"
        return None

    def fault(self, scene: Scene) -> str | None:
        if len(scene.placed) != self.placed or self.stored not in (None, scene.stored):
            return f"{scene.stored} meshes are placed {len(scene.placed)} times"
        if any(scene.names[name] != count for name, count in self.names.items()):
            return f"the names are {dict(scene.names)}"
        if self.colours and scene.colours != self.colours:
            return f"the colours are {scene.colours}"
        return self.shape_fault(scene)


def tessellation(solid: Any) -> Any:
    """A solid whose faces are nothing but triangles."""
    builder, shell, made = BRep_Builder(), TopoDS_Shell(), TopoDS_Solid()
    builder.MakeShell(shell)
    for face in parts_of(solid, TopAbs_FACE):
        bare = TopoDS_Face()
        builder.MakeFace(bare, BRep_Tool.Triangulation_s(TopoDS.Face(face), TopLoc_Location()))
        builder.Add(shell, bare.Oriented(face.Orientation()))
    shell.Closed(True)
    builder.MakeSolid(made)
    builder.Add(made, shell)
    return made


def write_table(path: Path, exact: bool, tessellated: bool) -> Expected:
    """A clear red top on four blue legs."""
    document = TDocStd_Document(TCollection_ExtendedString("XmlOcaf"))
    shapes = XCAFDoc_DocumentTool.ShapeTool_s(document.Main())
    colours = XCAFDoc_DocumentTool.ColorTool_s(document.Main())

    def named(label: Any, name: str) -> Any:
        TDataStd_Name.Set_s(label, TCollection_ExtendedString(name))
        return label

    def part(name: str, solid: Any, *rgba: float) -> Any:
        BRepMesh_IncrementalMesh(solid, TOLERANCE)
        label = named(shapes.AddShape(solid if exact else tessellation(solid), False), name)
        colours.SetColor(label, Quantity_ColorRGBA(*rgba), XCAFDoc_ColorSurf)
        return label

    table = named(shapes.NewShape(), "table")
    top = part("top", BRepPrimAPI_MakeBox(60, 40, 3).Shape(), 1, 0, 0, 0.6)
    leg = part("leg", BRepPrimAPI_MakeCylinder(2, 30).Shape(), 0, 0, 1, 1)
    shapes.AddComponent(table, top, TopLoc_Location())
    for x, y in [(5, 5), (55, 5), (5, 35), (55, 35)]:
        place = gp_Trsf()
        place.SetRotation(gp_Ax1(gp_Pnt(), gp_Dir(1, 2, 0)), math.pi)
        place.SetTranslationPart(gp_Vec(x, y, 0))
        shapes.AddComponent(table, leg, TopLoc_Location(place))
    shapes.UpdateAssemblies()
    STEPCAFControl_Writer()  # which declares the settings
    settings = {"write.step.schema": 5, "write.step.tessellated": int(tessellated)}
    before = {name: Interface_Static.IVal_s(name) for name in settings}
    for name, value in settings.items():
        Interface_Static.SetIVal_s(name, value)
    writer = STEPCAFControl_Writer()
    writer.Transfer(document)
    writer.Write(str(path))
    for name, value in before.items():
        Interface_Static.SetIVal_s(name, value)
    return Expected(
        volume=60 * 40 * 3 + 4 * math.pi * 4 * 30,
        area=4 * math.pi * 4 * 30,
        box=np.array([[0, 0, -30], [60, 40, 3]]),
        placed=5,
        stored=2,
        names=Counter(table=1, top=1, leg=4),
        colours={(255, 0, 0, 153), (0, 0, 255, 255)},
    )


def write_cubes(path: Path) -> Expected:
    """Cubes of an inch: a MESH, a polyface mesh, and a block of 3DFACEs that is placed twice."""
    drawing = ezdxf.new(units=1)
    space = drawing.modelspace()
    forms.cube(center=False).render_mesh(space, {"color": 1})
    forms.cube(center=False).translate(2, 0, 0).render_polyface(space, {"color": 3})
    forms.cube(center=False).render_3dfaces(drawing.blocks.new("CUBE"), {"color": 5})
    space.add_blockref("CUBE", (5, 0, 0), {"xscale": -1})
    space.add_blockref("CUBE", (7, 0, 0), {"rotation": 90, "zscale": 2})
    drawing.saveas(path)
    box = 25.4 * np.array([[0, 0, 0], [7, 1, 2]])
    colours = {(255, 0, 0, 255), (0, 255, 0, 255), (0, 0, 255, 255)}
    return Expected(volume=5 * 25.4**3, area=1, box=box, placed=4, colours=colours)


def write_all(folder: Path) -> list[tuple[Path, Expected, list[str]]]:
    """Each source, what it holds, and the formats that must hold it as meshes."""
    exact, both, bare = (folder / f"table-{name}.step" for name in ["exact", "both", "bare"])
    cubes = folder / "cubes.dxf"
    return [
        (exact, write_table(exact, True, False), ["3mf", "glb"]),
        (both, write_table(both, True, True), ["3mf", "glb"]),
        (bare, write_table(bare, False, True), ["3mf", "glb", "step", "dxf"]),
        (cubes, write_cubes(cubes), ["3mf", "glb", "step"]),
    ]
