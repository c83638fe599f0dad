"""Usage: with_f3d.py MODEL PICTURE"""

import sys

import f3d

engine: f3d.Engine = f3d.Engine.create(offscreen=True)
engine.window.size = (1024, 1024)
engine.scene.add(sys.argv[1])
engine.window.render_to_image().save(sys.argv[2])
