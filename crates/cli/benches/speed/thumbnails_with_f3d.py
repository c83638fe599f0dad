"""Usage: thumbnails_with_f3d.py FOLDER. One engine draws all the models."""

import sys
from pathlib import Path

import f3d

engine: f3d.Engine = f3d.Engine.create(offscreen=True)
engine.window.size = (256, 256)
for path in sorted(Path(sys.argv[1]).iterdir()):
    engine.scene.clear()
    engine.scene.add(path)
    engine.window.camera.reset_to_bounds()
    engine.window.render_to_image().save(f"theirs/{path.stem}.png")
