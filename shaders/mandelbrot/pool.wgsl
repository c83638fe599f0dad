// Runs pixels for a bounded number of turns, and keeps those that are not finished in a pool.
//
// Drivers reset a device that is busy for long, and llvmpipe silently ends a shader's loops after
// 65,535 turns. So no dispatch sees a slow pixel through, and any loop may end early without harm.
// A method supplies `Pixel`, `begin` and `advance`.

struct Job {
    // Sample (column, row) lies `origin + (column, row) * stride` pixels from the centre.
    origin: vec2f,
    stride: vec2f,
    center: vec2f,
    // The width of a pixel is `pixel * 2^pixel_exponent`.
    pixel: f32,
    pixel_exponent: i32,
    columns: u32,
    limit: u32,
    // The first sample of the tile, and where in `results` its fractions start.
    tile: u32,
    fractions: u32,
    // For `start`: which samples of the tile, and for how many turns.
    first_fresh: u32,
    fresh: u32,
    fresh_turns: u32,
    // For `resume`: how many pixels, and for how many turns.
    live: u32,
    live_turns: u32,
    // The two halves of the pool.
    read_from: u32,
    write_to: u32,
    // The places of the reference orbit that are bound, and its last one.
    page_start: u32,
    page_length: u32,
    last_place: u32,
    unused: vec2u,
}

struct Pool {
    // Of the pixels that are kept: how many; their highest n; their highest place; and the
    // complement of their lowest, so that all four start as zero.
    kept: atomic<u32>,
    highest_n: atomic<u32>,
    highest_place: atomic<u32>,
    lowest_place: atomic<u32>,
    pixels: array<Pixel>,
}

@group(0) @binding(0) var<uniform> job: Job;
@group(0) @binding(1) var<storage, read_write> pool: Pool;
@group(0) @binding(2) var<storage, read_write> results: array<u32>;

override SMOOTH: bool;

// As a count, and as a place.
const PENDING = 0xffffffffu;
const FINISHED = 0xffffffffu;
// The count is taken at |z| > 2, but a pixel goes on to |z|² > 16. From there it grows so fast that
// three more steps in f32 do for smoothing. Near c = -2 the way between can be long.
const ESCAPED = 16.0;
const OVERTIME = 65536u;

var<private> pixel: Pixel;

@compute @workgroup_size(64)
fn start(@builtin(global_invocation_id) id: vec3u) {
    if id.x < job.fresh {
        begin(job.first_fresh + id.x);
        advance(job.fresh_turns);
        finish_or_keep();
    }
}

@compute @workgroup_size(64)
fn resume(@builtin(global_invocation_id) id: vec3u) {
    if id.x < job.live {
        pixel = pool.pixels[job.read_from + id.x];
        advance(job.live_turns);
        finish_or_keep();
    }
}

fn finish_or_keep() {
    results[pixel.index] = select(PENDING, pixel.count, pixel.place == FINISHED);
    if SMOOTH {
        results[job.fractions + pixel.index] = bitcast<u32>(fraction());
    }
    if pixel.place != FINISHED {
        pool.pixels[job.write_to + atomicAdd(&pool.kept, 1u)] = pixel;
        atomicMax(&pool.highest_n, pixel.n);
        atomicMax(&pool.highest_place, pixel.place);
        atomicMax(&pool.lowest_place, ~pixel.place);
    }
}

// What to add to the count to make it continuous: n + 1 - log2(log2|z|) hardly depends on n.
fn fraction() -> f32 {
    let c = rough_c();
    let far = farther(farther(farther(vec3f(pixel.z, f32(pixel.n - pixel.count)), c), c), c);
    return far.z + 1.0 - log2(0.5 * log2(max(dot(far.xy, far.xy), ESCAPED)));
}

// One more step for the point in xy, counted in z, unless it is far enough.
fn farther(point: vec3f, c: vec2f) -> vec3f {
    let next = vec3f(product(point.xy, point.xy) + c, point.z + 1.0);
    return select(point, next, dot(point.xy, point.xy) < 1e7);
}

// From the centre to this pixel, in pixels.
fn offset() -> vec2f {
    let number = job.tile + pixel.index;
    let row = number / job.columns;
    return job.origin + vec2f(vec2u(number - row * job.columns, row)) * job.stride;
}

// c as far as f32 can tell, and no larger than can be squared.
fn rough_c() -> vec2f {
    let c = job.center + offset() * (job.pixel * power_of_two(job.pixel_exponent));
    return clamp(c, vec2f(-1e18), vec2f(1e18));
}

fn product(a: vec2f, b: vec2f) -> vec2f {
    return vec2f(a.x * b.x - a.y * b.y, a.x * b.y + a.y * b.x);
}

// Exact, which `exp2` need not be; and 0 below f32's range, where `ldexp` is not defined.
fn power_of_two(exponent: i32) -> f32 {
    return bitcast<f32>(u32(clamp(exponent + 127, 0, 254)) << 23u);
}
