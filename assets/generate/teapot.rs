//! The teapot's shape: a lathed body and lid, and a swept spout and handle.

use std::f64::consts::TAU;

use glam::DVec2;

use crate::{
    curve::{Curve, lathe, sweep},
    glaze::{BODY_TOP, REPEATS},
    obj::{Obj, Patch},
};

pub const MTL: &str = "\
newmtl painted
Kd 1 1 1
Ks 0.5 0.5 0.5
Ns 180
map_Kd glaze.png

newmtl cobalt
Kd 0.018 0.065 0.33
Ks 0.6 0.6 0.6
Ns 140

newmtl gilt
Kd 0.62 0.36 0.07
Ks 0.9 0.7 0.35
Ns 40
";

// Profiles: (radius, height), from the bottom up.
#[rustfmt::skip]
const FOOT: &[[f64; 2]] = &[
    [0.00, 0.03], [0.15, 0.03], [0.30, 0.03], [0.38, 0.03],
    [0.42, 0.03], [0.42, 0.00], [0.47, 0.00],
    [0.54, 0.00], [0.52, 0.05], [0.48, 0.09],
];
#[rustfmt::skip]
const BODY: &[[f64; 2]] = &[
    [0.46, 0.06], [0.74, 0.14], [0.92, 0.36], [0.92, 0.63],
    [0.92, 0.92], [0.70, 1.12], [0.44, 1.18],
];
const LID: &[[f64; 2]] = &[[0.43, 1.19], [0.37, 1.31], [0.18, 1.34], [0.04, 1.35]];
#[rustfmt::skip]
const KNOB: &[[f64; 2]] = &[
    [0.09, 1.335], [0.07, 1.37], [0.035, 1.36], [0.035, 1.39],
    [0.035, 1.42], [0.10, 1.42], [0.10, 1.48],
    [0.10, 1.55], [0.03, 1.54], [0.00, 1.61],
];

// Spines: (x, height).
const SPOUT: &[[f64; 2]] = &[[0.70, 0.45], [1.36, 0.40], [1.08, 0.98], [1.52, 1.17]];
#[rustfmt::skip]
const HANDLE: &[[f64; 2]] = &[
    [-0.68, 0.94], [-0.92, 1.22], [-1.44, 1.22], [-1.44, 0.84],
    [-1.44, 0.52], [-1.06, 0.48], [-0.76, 0.34],
];

/// The end of the spout, as (fraction of the spine, radius): over the lip and into the pot.
#[rustfmt::skip]
const LIP: &[[f64; 2]] = &[
    [0.965, 0.058], [0.968, 0.074], [0.985, 0.078], [1.000, 0.076],
    [1.012, 0.074], [1.012, 0.050], [0.995, 0.048],
    [0.940, 0.042], [0.900, 0.040], [0.880, 0.000],
];

pub fn obj() -> String {
    let mut obj = Obj::new(
        "# The clipspace teapot, by the generator in assets/generate.\nmtllib teapot.mtl\n",
    );
    let plain = |name, material, faces| Patch { name, material, faces, uv: [[0.0; 2], [1.0; 2]] };
    let painted = |name, faces, from, to| Patch {
        uv: [[0.0, from], [REPEATS, to]],
        ..plain(name, "painted", faces)
    };
    let [foot, body, lid, knob, spout, handle, lip] =
        [FOOT, BODY, LID, KNOB, SPOUT, HANDLE, LIP].map(Curve::new);

    obj.surface(&plain("foot", "cobalt", [48, 9]), |u, v| lathe(foot.at(v), u));
    obj.surface(&painted("body", [64, 26], 0.002, BODY_TOP), |u, v| lathe(body.along(v), u));
    obj.surface(&plain("rim", "gilt", [48, 8]), |u, v| {
        lathe(DVec2::new(0.44, 1.19) + DVec2::from_angle(v * TAU) * 0.026, u)
    });
    obj.surface(&painted("lid", [48, 8], BODY_TOP, 0.998), |u, v| lathe(lid.along(v), u));
    obj.surface(&plain("knob", "gilt", [20, 15]), |u, v| lathe(knob.at(v), u));

    obj.surface(&plain("spout", "cobalt", [24, 28]), |u, v| {
        sweep(&spout, 0.97 * v, DVec2::splat(0.062 + 0.17 * (1.0 - v).powf(1.7)), u)
    });
    obj.surface(&plain("lip", "gilt", [24, 12]), |u, v| {
        sweep(&spout, lip.at(v).x, DVec2::splat(lip.at(v).y), u)
    });
    obj.surface(&plain("handle", "cobalt", [16, 40]), |u, v| {
        // It swells where it joins the body.
        let swell = 1.0 + 0.7 * (2.0 * v - 1.0).powi(6);
        sweep(&handle, v, DVec2::new(0.052, 0.075) * swell, u)
    });
    obj.text
}
