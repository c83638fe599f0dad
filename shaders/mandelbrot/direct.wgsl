// z ← z² + c in f32, for views whose pixels are far wider than its rounding.

struct Pixel {
    z: vec2f,
    // z at the last power of two, which a cycle comes back to (Brent, 1980).
    saved: vec2f,
    index: u32,
    n: u32,
    // Until it is finished: one more than the number of steps that were within |z| ≤ 2.
    count: u32,
    place: u32,
}

fn begin(index: u32) {
    pixel.index = index;
    let c = rough_c();
    let from_cusp = vec2f(clamp(c.x, -4.0, 4.0) - 0.25, clamp(c.y, -4.0, 4.0));
    let q = dot(from_cusp, from_cusp);
    let in_cardioid = q * (q + from_cusp.x) <= 0.25 * c.y * c.y && q < 1.0;
    let in_bulb = dot(c + vec2f(1.0, 0.0), c + vec2f(1.0, 0.0)) <= 0.0625;
    let is_inside = in_cardioid || in_bulb;
    pixel = Pixel(c, c, index, 1u, u32(!is_inside), select(0u, FINISHED, is_inside));
}

// A turn is eight steps, without a branch among them.
fn advance(turns: u32) {
    let c = rough_c();
    // A point outside the set that moves less than this is within a small part of a pixel of it.
    let rest = min(job.pixel * power_of_two(job.pixel_exponent - 10), 1e-5);
    for (var turn = 0u; turn < turns && pixel.place != FINISHED; turn++) {
        iterate(c);
        iterate(c);
        iterate(c);
        iterate(c);
        iterate(c);
        iterate(c);
        iterate(c);
        iterate(c);
        let moved = abs(pixel.z - pixel.saved);
        let is_out = dot(pixel.z, pixel.z) > ESCAPED || pixel.n - pixel.count > OVERTIME;
        let is_in = pixel.count > job.limit || (!is_out && max(moved.x, moved.y) < rest);
        pixel.saved = select(pixel.saved, pixel.z, ((pixel.n - 1u) & (pixel.n - 2u)) == 0u);
        pixel.count = select(pixel.count, 0u, is_in);
        pixel.place = select(0u, FINISHED, is_in || is_out);
    }
}

fn iterate(c: vec2f) {
    let size = dot(pixel.z, pixel.z);
    pixel.z = select(pixel.z, product(pixel.z, pixel.z) + c, size <= ESCAPED);
    pixel.n += u32(size <= ESCAPED);
    pixel.count += u32(size <= 4.0);
}
