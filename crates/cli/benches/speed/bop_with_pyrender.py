"""Usage: bop_with_pyrender.py SCENE. It is pyrender at its quickest: no MSAA, and light compression."""

import json
import sys
from pathlib import Path

import numpy as np
import pyrender
import trimesh
from PIL import Image
from pyrender import RenderFlags

# pyrender has no setting that turns MSAA off, so its call is patched.
storage = pyrender.renderer.glRenderbufferStorageMultisample
pyrender.renderer.glRenderbufferStorageMultisample = lambda target, _, *rest: storage(target, 0, *rest)


def save(name: str, pixels: np.ndarray) -> None:
    Image.fromarray(pixels).save(f"theirs/{name}.png", compress_level=1)


scene: pyrender.Scene = pyrender.Scene(bg_color=[0.0, 0.0, 0.0])
nodes: dict[int, pyrender.Node] = {
    int(path.stem[4:]): scene.add(pyrender.Mesh.from_trimesh(trimesh.load(path, process=False)))
    for path in Path("models").iterdir()
}
lens: pyrender.IntrinsicsCamera = pyrender.IntrinsicsCamera(1, 1, 0, 0, znear=100, zfar=5000)
# OpenCV's eye space is the world.
camera: pyrender.Node = scene.add(lens, pose=np.diag([1.0, -1.0, -1.0, 1.0]))
scene.add(pyrender.DirectionalLight(intensity=3.0), parent_node=camera)
renderer: pyrender.OffscreenRenderer = pyrender.OffscreenRenderer(640, 480)
cameras: dict[str, dict[str, list[float]]] = json.loads(Path(sys.argv[1], "scene_camera.json").read_text())

for key, objects in json.loads(Path(sys.argv[1], "scene_gt.json").read_text()).items():
    name, k = f"{int(key):06}", cameras[key]["cam_K"]
    # pyrender puts the first pixel's centre at 0.5.
    lens.fx, lens.fy, lens.cx, lens.cy = k[0], k[4], k[2] + 0.5, k[5] + 0.5
    placed: list[pyrender.Node] = [nodes[one["obj_id"]] for one in objects]
    for node, one in zip(placed, objects):
        pose: np.ndarray = np.eye(4)
        pose[:3, :3], pose[:3, 3] = np.reshape(one["cam_R_m2c"], (3, 3)), one["cam_t_m2c"]
        scene.set_pose(node, pose)
    color, depth = renderer.render(scene)
    save(f"rgb{name}", color)
    save(f"depth{name}", depth.round().astype(np.uint16))

    # Each object's own depth gives its mask, and the nearest of them the ids, which saves a pass.
    ids: np.ndarray = np.zeros(depth.shape, np.uint16)
    for number, node in enumerate(placed, 1):
        for other in placed:
            other.mesh.is_visible = other is node
        own: np.ndarray = renderer.render(scene, RenderFlags.DEPTH_ONLY)
        ids[(own > 0) & (own < depth + 0.01)] = number
        save(f"mask{name}_{number}", (own > 0).astype(np.uint8) * 255)
    for node in placed:
        node.mesh.is_visible = True
    save(f"ids{name}", ids)
