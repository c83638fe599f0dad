// The mapping of an equirectangular image: +Y is its top row, +X its middle, and +Z a quarter to the right.

import package::math::PI;

fn equirectangular_uv(direction: vec3f) -> vec2f {
    // `atan2` has no defined result where its second argument is 0.
    let x = select(direction.x, 1e-12, abs(direction.x) < 1e-12);
    let latitude = atan2(direction.y, max(length(direction.xz), 1e-12));
    return vec2f(0.5 + atan2(direction.z, x) / (2.0 * PI), 0.5 - latitude / PI);
}
