// Small functions that WGSL lacks.

const PI = 3.14159265358979;

fn max_component(v: vec3f) -> f32 {
    return max(max(v.x, v.y), v.z);
}

fn min_component(v: vec3f) -> f32 {
    return min(min(v.x, v.y), v.z);
}

// Unlike `pow`, it is defined for 0 and below.
fn pow5(x: f32) -> f32 {
    return x * x * x * x * x;
}

// Of a linear sRGB colour.
fn luminance(color: vec3f) -> f32 {
    return dot(color, vec3f(0.2126, 0.7152, 0.0722));
}

// A `normalize` that maps the zero vector to itself, and not to NaN. It takes a vector of any length, even one whose
// square overflows or underflows.
fn normalize_any(v: vec3f) -> vec3f {
    let largest = max_component(abs(v));
    // Zero is selected and not multiplied in, because Metal's fast math may reorder products.
    let is_zero = largest < 1e-37;
    return normalize_or_zero(select(v * (1.0 / max(largest, 1e-37)), vec3f(), is_zero));
}

// A cheaper form, for a vector whose length is within a few orders of magnitude of 1.
fn normalize_or_zero(v: vec3f) -> vec3f {
    return v * inverseSqrt(max(dot(v, v), 1e-36));
}
