// Complex numbers with an exponent of their own, for sizes far beyond f32's range.

// `m * 2^e`. Once it is normalised, the larger part of `m` is from 1 to 2.
struct Wide {
    m: vec2f,
    e: i32,
}

// That of zero: below any other, and safe to add to itself.
const LEAST_EXPONENT = -0x10000000;

fn normalized(m: vec2f, e: i32) -> Wide {
    let shift = i32(bitcast<u32>(max(abs(m.x), abs(m.y))) >> 23u) - 127;
    let is_zero = shift == -127 || e < LEAST_EXPONENT;
    return Wide(m * select(power_of_two(-shift), 0.0, is_zero), select(e + shift, LEAST_EXPONENT, is_zero));
}

fn wide_sum(a: Wide, b: Wide) -> Wide {
    let e = max(a.e, b.e);
    return normalized(a.m * power_of_two(a.e - e) + b.m * power_of_two(b.e - e), e);
}

// Left for a sum to normalise.
fn wide_product(a: Wide, b: Wide) -> Wide {
    return Wide(product(a.m, b.m), a.e + b.e);
}

fn narrowed(a: Wide) -> vec2f {
    return a.m * power_of_two(a.e);
}
