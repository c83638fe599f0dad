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
// Only one of the two can be too small for f32, and then w is the exponent of that one, and negative.
// Otherwise w is the size of δ below which a skip is worth taking here.
@group(0) @binding(3) var orbit: texture_2d<f32>;
// For each block of the orbit a binary heap of skips, whose leaves are of eight steps. A skip is
// δ ← aδ / (1 - qδ - rδc) + bδc in four texels:
//   its reach, the exponent that δ's must be below; and that of its first half, quarter and eighth
//   a and b
//   q and r
//   the exponents of those four
@group(0) @binding(4) var skips: texture_2d<f32>;

override SKIPS: bool;
const LEAF_BITS = 3u;
const BLOCK_BITS = 14u;

// From this exponent up δ is a plain f32.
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

fn orbit_entry() -> vec4f {
    return textureLoad(orbit, texel(min(pixel.place - job.page_start, job.page_length - 1u)), 0);
}

// The inner loops test at their ends where they can: llvmpipe runs a loop's body once more than its
// condition asks, with every lane masked.
fn advance(turns: u32) {
    let dc = delta_c();
    let plain_dc = narrowed(dc);
    var turn = 0u;
    loop {
        if SKIPS {
            loop {
                turn++;
                if !(try_skip(dc) && turn < turns && may_skip()) {
                    break;
                }
            }
        }
        loop {
            if is_wide() {
                wide_step(dc);
            }
            turn++;
            if !(is_wide() && turn < turns) || (SKIPS && may_skip()) {
                break;
            }
        }
        if pixel.exponent >= PLAIN && is_on_page() {
            pixel.z = narrowed(Wide(pixel.z, pixel.exponent));
            loop {
                let here = orbit_entry();
                let least = max(power_of_two(PLAIN), select(0.0, here.w, SKIPS));
                if !(turn < turns && is_on_page() && max(abs(pixel.z.x), abs(pixel.z.y)) >= least) {
                    break;
                }
                plain_step(here, plain_dc);
                turn++;
            }
            if pixel.place != FINISHED {
                set_delta(normalized(pixel.z, 0));
            }
        }
        if !(turn < turns && is_on_page()) {
            break;
        }
    }
}

fn is_wide() -> bool {
    return pixel.exponent < PLAIN && is_on_page();
}

fn may_skip() -> bool {
    return (pixel.place & ((1u << LEAF_BITS) - 1u)) == 0u && is_on_page();
}

fn plain_step(entry: vec4f, dc: vec2f) {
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
    let entry = orbit_entry();
    let rest = min(i32(entry.w), 0);
    let is_small = entry.z > 1.0;
    let center = normalized(entry.xy, select(0, rest, is_small));
    let delta = Wide(pixel.z, pixel.exponent);
    let z = wide_sum(center, delta);
    let sum = wide_sum(center, z);
    let size = dot(z.m, z.m);
    let to_margin = power_of_two(clamp(sum.e + delta.e - select(rest, 0, is_small), -100, 100));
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
    let place = select(1u, pixel.place - job.page_start, is_on_page());
    let heap = (place >> BLOCK_BITS) << (BLOCK_BITS - LEAF_BITS + 1u);
    let within = (place & ((1u << BLOCK_BITS) - 1u)) | (1u << BLOCK_BITS);
    var bits = i32(firstTrailingBit(within));
    var found = false;
    if bits >= i32(LEAF_BITS) {
        loop {
            let reaches = vec4i(textureLoad(skips, texel(4u * (heap + (within >> u32(bits)))), 0));
            // They rise, as a part of a skip reaches at least as far as all of it.
            let is_short = reaches <= vec4i(pixel.exponent);
            bits -= dot(vec4i(is_short), vec4i(1));
            found = !is_short.w && bits >= i32(LEAF_BITS);
            if found || bits < i32(LEAF_BITS) {
                break;
            }
        }
    }
    if found {
        let first = 4u * (heap + (within >> u32(bits)));
        let linear = textureLoad(skips, texel(first + 1u), 0);
        let square = textureLoad(skips, texel(first + 2u), 0);
        let exponents = vec4i(textureLoad(skips, texel(first + 3u), 0));
        let delta = Wide(pixel.z, pixel.exponent);
        let bend = narrowed(wide_product(Wide(square.xy, exponents.z), delta))
            + narrowed(wide_product(Wide(square.zw, exponents.w), dc));
        // 1 / (1 - bend), as `bend` is below 1/256.
        let growth = bend + product(bend, bend + product(bend, bend));
        let bent = Wide(delta.m + product(delta.m, growth), delta.e);
        set_delta(wide_sum(wide_product(Wide(linear.xy, exponents.x), bent), wide_product(Wide(linear.zw, exponents.y), dc)));
        let steps = min(1u << u32(bits), job.last_place - pixel.place);
        count_steps(steps, dot(linear.xy, linear.xy), 2 * exponents.x);
        pixel.place = select(pixel.place + steps, FINISHED, pixel.gain_exponent < ATTRACTED);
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
