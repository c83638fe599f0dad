"""Usage: with_f3d.py MODEL PICTURE [ENVIRONMENT]"""

import sys

import f3d

engine: f3d.Engine = f3d.Engine.create(offscreen=True)
engine.window.size = (1024, 1024)
if len(sys.argv) > 3:
    engine.options.update({"render.hdri.file": sys.argv[3], "render.hdri.ambient": True, "render.effect.tone_mapping": True})
engine.scene.add(sys.argv[1])
engine.window.render_to_image().save(sys.argv[2])
