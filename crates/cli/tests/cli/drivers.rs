//! The command on old OpenGL drivers, which Mesa imitates when its environment variables say so.

use clipspace_testkit::available;

use crate::support::*;

const CAMERA: &str = "--size 320x240 --fovy 40 --eye 1.5,2,4.5 --target 0,0.7,0";

#[test]
fn opengl_before_4_2_draws_the_same_picture_or_says_why_not() {
    let mut folder = Folder::with(&[]);
    if !(is_linux() && available("gl", folder.backends().contains(&"gl"))) {
        return;
    }
    let render = |folder: &Folder, flags: &str| {
        folder.json(&format!("render --backend gl {CAMERA} {flags}"))
    };
    render(&folder, "-o smooth.png");
    render(&folder, "-o jagged.png --msaa 1");
    // The environment and the glass both have mip levels that are drawn from the level before.
    folder.write("still_life.glb", include_bytes!("../../../../assets/still_life.glb"));
    render(&folder, "still_life.glb -o glass.png");
    for (gl, glsl) in [("3.3", "330"), ("4.1", "410")] {
        folder.variables = vec![
            ("MESA_GL_VERSION_OVERRIDE", gl.into()),
            ("MESA_GLSL_VERSION_OVERRIDE", glsl.into()),
        ];
        render(&folder, "-o old.png");
        folder.json("diff smooth.png old.png --strict");
        render(&folder, "still_life.glb -o old.png");
        folder.json("diff glass.png old.png --strict");
        folder.refuses("mandelbrot --backend gl -o set.png", "it has no compute shaders");
    }
    folder.variables = vec![("GALLIUM_DRIVER", "softpipe".into())];
    render(&folder, "-o soft.png --msaa 1");
    folder.json("diff jagged.png soft.png");
    folder.refuses("render --backend gl -o soft.png", "it has no MSAA");
}
