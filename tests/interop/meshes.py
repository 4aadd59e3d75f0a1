"""Has lib3mf, Khronos's validator, Open CASCADE and ezdxf read the meshes that nurbex writes."""

from __future__ import annotations

import json
import struct
import subprocess
from collections import Counter
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import ezdxf
import lib3mf
import numpy as np
from ezdxf.render import MeshBuilder
from numpy.typing import NDArray
from OCP.BRep import BRep_Tool
from OCP.STEPControl import STEPControl_Reader
from OCP.TopAbs import TopAbs_FACE, TopAbs_REVERSED
from OCP.TopLoc import TopLoc_Location
from OCP.TopoDS import TopoDS
from scipy.spatial.transform import Rotation

from shapes import parts_of

Array = NDArray[np.float64]
# From the metres of glTF, where Y is up, to millimetres with Z up.
FROM_GLTF = np.array([[1e3, 0, 0, 0], [0, 0, -1e3, 0], [0, 1e3, 0, 0], [0, 0, 0, 1]])


@dataclass
class Scene:
    """What another program finds in a file, in millimetres."""

    placed: list[Array] = field(default_factory=list)  # the corners of each mesh's triangles
    stored: int = 0
    names: Counter[str] = field(default_factory=Counter)  # of what is placed
    colours: set[tuple[int, ...]] = field(default_factory=set)  # sRGB and alpha, to 255

    def place(self, corners: Array, matrix: Array) -> None:
        moved = corners @ matrix[:3, :3].T + matrix[:3, 3]
        self.placed.append(moved[:, ::-1] if np.linalg.det(matrix) < 0 else moved)

    def volume(self) -> float:
        return sum(float(np.linalg.det(mesh - mesh[0, 0]).sum()) / 6 for mesh in self.placed)

    def box(self) -> Array:
        points = np.concatenate(self.placed).reshape(-1, 3)
        return np.array([points.min(axis=0), points.max(axis=0)])


def read_3mf(path: Path) -> Scene:
    model = lib3mf.get_wrapper().CreateModel()
    reader = model.QueryReader("3mf")
    reader.SetStrictModeActive(True)
    reader.ReadFromFile(str(path))
    if reader.GetWarningCount():
        raise ValueError(f"lib3mf warns: {reader.GetWarning(0)}")
    scene = Scene(stored=model.GetMeshObjects().Count())

    def matrix_of(transform: Any) -> Array:
        return np.vstack([np.array([list(row) for row in transform.Fields]).T, [0, 0, 0, 1]])

    def visit(found: Any, matrix: Array) -> None:
        scene.names[found.GetName()] += 1
        if not found.IsMeshObject():
            components = model.GetComponentsObjectByID(found.GetResourceID())
            for component in map(components.GetComponent, range(components.GetComponentCount())):
                visit(component.GetObjectResource(), matrix @ matrix_of(component.GetTransform()))
            return
        mesh = model.GetMeshObjectByID(found.GetResourceID())
        if mesh.GetType() == lib3mf.ObjectType.Model and not mesh.IsManifoldAndOriented():
            raise ValueError(f"the object '{found.GetName()}' is no oriented manifold")
        points = np.array([list(vertex.Coordinates) for vertex in mesh.GetVertices()])
        scene.place(points[[list(each.Indices) for each in mesh.GetTriangleIndices()]], matrix)
        used = {(each.ResourceID, each.PropertyIDs[0]) for each in mesh.GetAllTriangleProperties()}
        for group, index in used - {(0, 0)}:
            colour = model.GetBaseMaterialGroupByID(group).GetDisplayColor(index)
            scene.colours.add((colour.Red, colour.Green, colour.Blue, colour.Alpha))

    size = [1e-3, 1, 10, 25.4, 304.8, 1e3][model.GetUnit()]
    items = model.GetBuildItems()
    while items.MoveNext():
        item = items.GetCurrent()
        place = np.diag([size, size, size, 1]) @ matrix_of(item.GetObjectTransform())
        visit(item.GetObjectResource(), place)
    return scene


def read_glb(path: Path) -> Scene:
    command = ["node", str(Path(__file__).with_name("validate_gltf.cjs")), str(path)]
    ran = subprocess.run(command, capture_output=True, text=True, check=False)
    if ran.returncode:
        raise ValueError(f"the validator rejects it: {ran.stdout}{ran.stderr}")
    data = path.read_bytes()
    (length,) = struct.unpack_from("<I", data, 12)
    root = json.loads(data[20 : 20 + length])
    scene = Scene(stored=len(root["meshes"]))

    def triples(index: int) -> Any:
        accessor = root["accessors"][index]
        view = root["bufferViews"][accessor["bufferView"]]
        kind = {5123: "<u2", 5125: "<u4", 5126: "<f4"}[accessor["componentType"]]
        start = 28 + length + view["byteOffset"]
        return np.frombuffer(data[start : start + view["byteLength"]], kind).reshape(-1, 3)

    def corners_of(primitive: dict[str, Any]) -> Array:
        indices = triples(primitive["indices"])
        corners: Array = triples(primitive["attributes"]["POSITION"]).astype(float)[indices]
        normals = triples(primitive["attributes"]["NORMAL"])[indices].mean(axis=1)
        areas = np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0])
        if (areas * normals).sum() < 0.9 * np.linalg.norm(areas, axis=1).sum():
            raise ValueError("the normals do not face the way the triangles do")
        surface = root["materials"][primitive["material"]]["pbrMetallicRoughness"]
        *light, alpha = surface["baseColorFactor"]
        shares = [12.92 * x if x <= 0.0031308 else 1.055 * x ** (1 / 2.4) - 0.055 for x in light]
        scene.colours.add(tuple(round(255 * share) for share in [*shares, alpha]))
        return corners

    def visit(index: int, matrix: Array) -> None:
        node = root["nodes"][index]
        scene.names[node.get("name", "")] += 1
        own = np.eye(4)
        turn = Rotation.from_quat(node.get("rotation", [0, 0, 0, 1])).as_matrix()
        own[:3, :3] = turn * node.get("scale", 1)
        own[:3, 3] = node.get("translation", 0)
        if "mesh" in node:
            primitives = root["meshes"][node["mesh"]]["primitives"]
            scene.place(np.concatenate([corners_of(each) for each in primitives]), matrix @ own)
        for child in node.get("children", []):
            visit(child, matrix @ own)

    for top in root["scenes"][root["scene"]]["nodes"]:
        visit(top, FROM_GLTF)
    return scene


def read_step(path: Path) -> Scene:
    """The tessellated faces of a STEP file, as one mesh."""
    reader = STEPControl_Reader()
    reader.ReadFile(str(path))
    reader.TransferRoots()
    triangles = []
    for face in parts_of(reader.OneShape(), TopAbs_FACE):
        place = TopLoc_Location()
        mesh = BRep_Tool.Triangulation_s(TopoDS.Face(face), place)
        for number in range(1, mesh.NbTriangles() + 1):
            nodes = mesh.Triangle(number).Get()[
                :: -1 if face.Orientation() == TopAbs_REVERSED else 1
            ]
            triangles.append(
                [mesh.Node(k).Transformed(place.Transformation()).Coord() for k in nodes]
            )
    return Scene([np.array(triangles)])


def read_dxf(path: Path) -> Scene:
    """The MESH entities and polyface meshes of a drawing in millimetres."""
    drawing = ezdxf.readfile(path)
    auditor = drawing.audit()
    if complaints := auditor.errors + auditor.fixes:
        raise ValueError(f"ezdxf's audit: {complaints[0].message}")
    scene = Scene()

    def visit(entities: Any) -> None:
        for entity in entities:
            if entity.dxftype() == "INSERT":
                visit(entity.virtual_entities())
                continue
            build = (
                MeshBuilder.from_mesh if entity.dxftype() == "MESH" else MeshBuilder.from_polyface
            )
            faces = build(entity).tessellation(3)
            scene.placed.append(np.array([[corner.xyz for corner in face] for face in faces]))

    visit(drawing.modelspace())
    return scene


def read(path: Path) -> Scene:
    return {".3mf": read_3mf, ".glb": read_glb, ".step": read_step, ".dxf": read_dxf}[path.suffix](
        path
    )
