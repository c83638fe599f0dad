//! The layout of each command's help: its common flags first, and its examples at the end.

use clap::Command;

/// Each line is the arguments after `clipspace`, so its first word is the subcommand that it belongs to.
pub const EXAMPLES: &[&str] = &[
    "adapters --backend vulkan",
    "info model.obj --json",
    "render model.obj -o model.png",
    "render chair.glb --environment sky.hdr --background environment --shadows -o chair.png",
    "render chair.glb --ground --background transparent -o chair.png",
    "render -o color.png --depth-out z.npy --size 640x480 --intrinsics 525,525,319.5,239.5",
    "render room.ply chair.glb --poses sparse/0 -o color/{name}.png --ids-out ids/{name}.png",
    "render model.stl --up z --turntable 36 -o turn/{}.png --poses-out turn/transforms.json",
    "render fox.glb --animation Run --fps 24 -o run/{}.png",
    "render models/ --each --normalize --sphere 12 --size 256x256 -o views/{model}/{}.jpg",
    "render models/ --poses test/000001 --masks-out mask/{name}_{object}.png",
    #[cfg(feature = "window")]
    "view model.obj --backend gl",
    "compare",
    "compare model.obj --fovy 50 -o report",
    "compare linux/ windows/ mac/ -o all",
    "compare --junit junit.xml --run cargo run --example cube -- -o {}/cube.png",
    "compare --reference tests/snapshots --known known.toml --run python3 draw.py {}",
    "compare --reference tests/snapshots --update --window --run target/debug/game",
    "compare --page dist/index.html --element canvas",
    "compare yesterday/ today/ --strict",
    "compare --shaders --run python3 draw.py {}",
    "shader sky.wgsl",
    "shader clouds.wgsl --size 128x72 --uniform time=2.5 --uniform mouse=40,30",
    "diff right.png mine.png -o heat.png",
    "diff yesterday.png today.png --strict --ignore 8,8,120,24",
    "diff right.npy mine.exr --channel ViewLayer.Depth.Z",
    "doctor --export scene",
    "doctor screenshot.png",
    "matrix --fovy 60 --aspect 16:9 --far inf --convention vulkan,reversed --code cpp",
    "matrix --fovy 60 --aspect 16:9 --far inf --convention bevy --unproject --code wgsl",
    "convert 1.3,0,0,0,0,1.73,0,0,0,0,-1.002,-0.2002,0,0,-1,0 --from opengl --to vulkan",
    "explain 1.3,0,0,0,0,1.73,0,0,0,0,-1.002,-0.2002,0,0,-1,0",
    "trace 1,0.5,0 --eye 0,0,4 --target 0,0,0 --fovy 60 --size 800x600",
    "depth --near 0.1 --far 10000 -o depth.png",
    "mandelbrot -o deep.png --center 0,1 --span 1e-300",
    "completions bash",
];

/// For each command that has many flags, the ids of those that a newcomer needs.
const COMMON_FLAGS: &[(&str, &[&str])] = &[
    (
        "render",
        &[
            "output",
            "size",
            "background",
            "view",
            "azimuth",
            "elevation",
            "up",
            "ground",
            "depth_out",
            "backend",
        ],
    ),
    #[cfg(feature = "window")]
    ("view", &["size", "background", "view", "up", "environment", "animation", "backend"]),
    ("compare", &["output", "run", "reference", "update", "shaders", "backend"]),
];

/// Takes the common flags out of their groups, so that they are listed first.
pub fn with_common_flags_first(root: Command) -> Command {
    root.mut_subcommands(|command| {
        let Some((_, ids)) = COMMON_FLAGS.iter().find(|(name, _)| *name == command.get_name())
        else {
            return command;
        };
        command.mut_args(|flag| match ids.iter().position(|id| flag.get_id() == id) {
            Some(position) => flag.help_heading(None).display_order(position),
            None => flag,
        })
    })
}

/// Appends its examples to the help of each subcommand.
pub fn with_examples(root: Command) -> Command {
    root.mut_subcommands(|command| {
        let is_example = |line: &&&str| line.split(' ').next() == Some(command.get_name());
        let lines: String = EXAMPLES
            .iter()
            .filter(is_example)
            .map(|line| format!("\n  clipspace {line}"))
            .collect();
        let before = command.get_after_help().map(|text| format!("{text}\n\n")).unwrap_or_default();
        let style = *command.get_styles().get_header();
        command.after_help(format!("{before}{style}Examples:{style:#}{lines}"))
    })
}
