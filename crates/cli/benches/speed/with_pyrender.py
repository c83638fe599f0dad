"""Usage: with_pyrender.py MODEL PICTURE"""

import sys

import pyrender
import trimesh
from PIL import Image

mesh: trimesh.Trimesh = trimesh.load(sys.argv[1], force="mesh", process=False)
scene: pyrender.Scene = pyrender.Scene(bg_color=[0.0, 0.0, 0.0])
scene.add(pyrender.Mesh.from_trimesh(mesh))
for node in (pyrender.PerspectiveCamera(yfov=0.6), pyrender.DirectionalLight(intensity=3.0)):
    scene.add(node, pose=trimesh.transformations.translation_matrix([0.0, 0.0, 4.0]))
Image.fromarray(pyrender.OffscreenRenderer(1024, 1024).render(scene)[0]).save(sys.argv[2])
