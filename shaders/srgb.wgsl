// The sRGB transfer function of IEC 61966-2-1.

fn srgb_decode(level: vec3f) -> vec3f {
    return select(pow((level + 0.055) / 1.055, vec3f(2.4)), level / 12.92, level <= vec3f(0.04045));
}

fn srgb_encode(light: vec3f) -> vec3f {
    let curve = 1.055 * pow(light, vec3f(1.0 / 2.4)) - 0.055;
    return select(curve, light * 12.92, light <= vec3f(0.0031308));
}

