"""Prints, as JSON, what trimesh, NumPy, VTK and Pillow find in each file that is named."""

import csv
import json
import sys
from collections.abc import Callable
from pathlib import Path

import numpy as np

Report = dict[str, object]


def mesh(path: Path) -> Report:
    import trimesh

    # This welds vertices by position, as a slicer does.
    scene = trimesh.load_scene(path)
    (solid,) = scene.geometry.values()
    report: Report = {
        "closed": bool(solid.is_watertight and solid.is_winding_consistent),
        "faces": len(solid.faces),
        "flat_faces": int((~solid.nondegenerate_faces()).sum()),
        "euler": solid.euler_number,
        "volume": solid.volume,
        "area": solid.area,
        "bounds": scene.bounds.tolist(),
    }
    visual = solid.visual
    if isinstance(visual, trimesh.visual.TextureVisuals):
        colors = np.asarray(visual.vertex_attributes["color"])
    elif isinstance(visual, trimesh.visual.ColorVisuals) and visual.kind == "vertex":
        colors = visual.vertex_colors
    else:
        return report
    along_x = solid.vertices[:, 0]
    report["end_colors"] = colors[[along_x.argmin(), along_x.argmax()], :3].tolist()
    return report


def npy(path: Path) -> Report:
    cells = np.load(path)
    return {
        "types": {name: cells[name].dtype.name for name in cells.dtype.names},
        "fields": {name: cells[name].astype(float).tolist() for name in cells.dtype.names},
    }


def vti(path: Path) -> Report:
    from vtkmodules.vtkIOXML import vtkXMLImageDataReader

    reader = vtkXMLImageDataReader()
    reader.SetFileName(str(path))
    reader.Update()
    image = reader.GetOutput()
    nx, ny, nz = (points - 1 for points in image.GetDimensions())
    data = image.GetCellData()
    fields = {}
    for array in map(data.GetArray, range(data.GetNumberOfArrays())):
        values = [array.GetTuple1(image.ComputeCellId(cell)) for cell in np.ndindex(nx, ny, nz)]
        fields[array.GetName()] = np.reshape(values, (nx, ny, nz)).tolist()
    return {"bounds": image.GetBounds(), "fields": fields}


def table(path: Path) -> Report:
    with path.open(encoding="utf-8", newline="") as file:
        header, *rows = csv.reader(file)
    return {"header": header, "rows": [[float(entry) for entry in row] for row in rows]}


def picture(path: Path) -> Report:
    from PIL import Image, ImageSequence

    with Image.open(path) as image:
        record = json.loads(image.info.get("Marcha", "null"))
        frames = []
        for frame in ImageSequence.Iterator(image):
            pixels = np.asarray(frame.convert("RGB"))
            rows, columns = np.nonzero(pixels.max(axis=2) > 127)
            bright = [columns.min(), rows.min(), columns.max() + 1, rows.max() + 1]
            frames.append(
                {
                    "box": [int(side) for side in bright],
                    "bright": len(rows),
                    "middle_row": pixels[image.height // 2, :64].tolist(),
                    "ms": frame.info.get("duration"),
                }
            )
        return {"size": image.size, "record": record, "frames": frames}


READERS: dict[str, Callable[[Path], Report]] = {
    **dict.fromkeys([".stl", ".obj", ".ply", ".glb"], mesh),
    **dict.fromkeys([".png", ".apng", ".gif"], picture),
    ".npy": npy,
    ".vti": vti,
    ".csv": table,
}

if __name__ == "__main__":
    print(json.dumps([READERS[path.suffix](path) for path in map(Path, sys.argv[1:])]))
