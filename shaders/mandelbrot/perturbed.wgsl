// Each pixel as its difference from one reference orbit, which the CPU computes in big numbers.
// With z = Z + δ and c = C + δc, a step is δ ← 2Zδ + δ² + δc, and needs no more than f32's digits.
//
// Rebasing: where z is nearer to 0 than to Z, or the orbit ends, δ becomes z and the orbit starts
// again from Z = 0. So δ is never the difference of two nearly equal numbers, and nothing glitches.

struct Pixel {
    // δ is `z * 2^exponent`. Once the pixel is finished, this is z itself.
    z: vec2f,
    exponent: i32,
    index: u32,
    n: u32,
    count: u32,
    // In the orbit, whose place 0 is Z = C.
    place: u32,
    // |∂z/∂z₁|² is `gain * 2^gain_exponent`.
    gain: f32,
    gain_exponent: i32,
    unused: u32,
}

// Both are lists, in rows of 1024 texels: llvmpipe reads a texture several times faster than a buffer.
//
// Z in xy, and in z its margin 4 - |Z|², which lets δ decide an escape however small it is.
// Only one of the two can be too small for f32, and w is the exponent of that one.
@group(0) @binding(3) var orbit: texture_2d<f32>;
// For each block of the orbit a binary heap of skips, whose leaves are of eight steps. A skip is
// δ ← aδ + bδc in two texels: a and b; and their exponents, with the one that δ's must be below.
@group(0) @binding(4) var skips: texture_2d<f32>;

override SKIPS: bool;
const LEAF_BITS = 3u;
const BLOCK_BITS = 14u;

// From this exponent up δ is a plain f32, and too large for most skips.
const PLAIN = -30;
// Outside the set the gain sinks no lower than about n⁻⁴, so below this a cycle attracts.
const ATTRACTED = -128;

fn texel(index: u32) -> vec2u {
    return vec2u(index & 1023u, index >> 10u);
}

fn delta_c() -> Wide {
    return normalized(offset() * job.pixel, job.pixel_exponent);
}

fn begin(index: u32) {
    pixel.index = index;
    let delta = delta_c();
    pixel = Pixel(delta.m, delta.e, index, 1u, 0u, 0u, 1.0, 0, 0u);
}

// Otherwise it is finished, or waits for another page of the orbit.
fn is_on_page() -> bool {
    return pixel.place - job.page_start < job.page_length;
}

fn advance(turns: u32) {
    let dc = delta_c();
    let plain_dc = narrowed(dc);
    var turn = 0u;
    while turn < turns && is_on_page() {
        while turn < turns && is_on_page() && pixel.exponent < PLAIN {
            if !(SKIPS && pixel.gain_exponent >= ATTRACTED && try_skip(dc)) {
                wide_step(dc);
            }
            turn++;
        }
        if pixel.exponent >= PLAIN && is_on_page() {
            pixel.z = narrowed(Wide(pixel.z, pixel.exponent));
            while turn < turns && is_on_page() && max(abs(pixel.z.x), abs(pixel.z.y)) >= power_of_two(PLAIN) {
                plain_step(plain_dc);
                turn++;
            }
            if pixel.place != FINISHED {
                set_delta(normalized(pixel.z, 0));
            }
        }
    }
}

fn plain_step(dc: vec2f) {
    let entry = textureLoad(orbit, texel(pixel.place - job.page_start), 0);
    let z = entry.xy + pixel.z;
    let size = dot(z, z);
    if ends(dot(entry.xy + z, pixel.z) > entry.z, size) {
        pixel.z = z;
        return;
    }
    let rebases = size < dot(pixel.z, pixel.z) || pixel.place == job.last_place;
    let delta = select(pixel.z, z, rebases);
    // Not (2Z + δ)δ. That drops a small δ at every step, which adds up in a crawl past a cusp.
    // Metal's fast math would factor a plain sum into that form, and leaves `fma` alone.
    let twice = select(2.0 * entry.xy, vec2f(), rebases);
    pixel.z = fma(twice.xx, delta, fma(vec2f(-twice.y, twice.y), delta.yx, product(delta, delta) + dc));
    pixel.place = select(pixel.place + 1u, 0u, rebases);
    count_steps(1u, size, 2);
}

// The same in wide numbers.
fn wide_step(dc: Wide) {
    let entry = textureLoad(orbit, texel(pixel.place - job.page_start), 0);
    let is_small = entry.z > 1.0;
    let center = normalized(entry.xy, select(0, i32(entry.w), is_small));
    let delta = Wide(pixel.z, pixel.exponent);
    let z = wide_sum(center, delta);
    let sum = wide_sum(center, z);
    let size = dot(z.m, z.m);
    let to_margin = power_of_two(clamp(sum.e + delta.e - select(i32(entry.w), 0, is_small), -100, 100));
    if ends(dot(sum.m, delta.m) * to_margin > entry.z, size * power_of_two(2 * z.e)) {
        pixel.z = narrowed(z);
        return;
    }
    let is_nearer = size * power_of_two(clamp(2 * (z.e - delta.e), -8, 8)) < dot(delta.m, delta.m);
    let rebases = is_nearer || pixel.place == job.last_place;
    let left = Wide(select(sum.m, z.m, rebases), select(sum.e, z.e, rebases));
    let right = Wide(select(delta.m, z.m, rebases), select(delta.e, z.e, rebases));
    set_delta(wide_sum(wide_product(left, right), dc));
    pixel.place = select(pixel.place + 1u, 0u, rebases);
    count_steps(1u, size, 2 * z.e + 2);
}

// Takes the longest skip that starts at this place and reaches this δ, if there is one.
fn try_skip(dc: Wide) -> bool {
    let place = pixel.place - job.page_start;
    let heap = (place >> BLOCK_BITS) << (BLOCK_BITS - LEAF_BITS + 1u);
    let within = (place & ((1u << BLOCK_BITS) - 1u)) | (1u << BLOCK_BITS);
    var bits = firstTrailingBit(within);
    var found = false;
    var exponents = vec3i();
    while !found && bits >= LEAF_BITS {
        exponents = vec3i(textureLoad(skips, texel(2u * (heap + (within >> bits)) + 1u), 0).xyz);
        found = pixel.exponent < exponents.z;
        bits -= u32(!found);
    }
    if found {
        let factors = textureLoad(skips, texel(2u * (heap + (within >> bits))), 0);
        let from_delta = wide_product(Wide(factors.xy, exponents.x), Wide(pixel.z, pixel.exponent));
        set_delta(wide_sum(from_delta, wide_product(Wide(factors.zw, exponents.y), dc)));
        pixel.place += 1u << bits;
        count_steps(1u << bits, dot(factors.xy, factors.xy), 2 * exponents.x);
    }
    return found;
}

// Takes the count if this is the first z beyond 2, and finishes the pixel if it has no more to do.
fn ends(is_beyond: bool, size: f32) -> bool {
    pixel.count = select(pixel.count, pixel.n, is_beyond && pixel.count == 0u && pixel.n <= job.limit);
    let last = job.limit + select(OVERTIME, 0u, pixel.count == 0u);
    let is_over = size > ESCAPED || pixel.n >= last || pixel.gain_exponent < ATTRACTED;
    pixel.place = select(pixel.place, FINISHED, is_over);
    return is_over;
}

// For steps whose derivative has a square of `gain * 2^exponent`.
fn count_steps(steps: u32, gain: f32, exponent: i32) {
    let total = normalized(vec2f(pixel.gain * gain, 0.0), pixel.gain_exponent + exponent);
    pixel.gain = total.m.x;
    pixel.gain_exponent = total.e;
    pixel.n += steps;
}

fn set_delta(delta: Wide) {
    pixel.z = delta.m;
    pixel.exponent = delta.e;
}
