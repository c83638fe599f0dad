// From linear radiance to the values of an attachment.

import package::math::{max_component, min_component};
import package::srgb::srgb_encode;

// The highest half float.
const MAX_RADIANCE = 65504.0;

// Khronos's PBR Neutral tone mapper. Below 0.8 it only subtracts the 0.04 that a dielectric reflects, so a base
// colour under white light keeps its value. Above that it compresses and desaturates the highlights.
fn pbr_neutral(radiance: vec3f) -> vec3f {
    const F90 = 0.04;
    const COMPRESSION_START = 0.8 - F90;
    const DESATURATION = 0.15;
    const HEADROOM = 1.0 - COMPRESSION_START;

    let darkest = min_component(radiance);
    let color = radiance - select(F90, darkest - darkest * darkest / (4.0 * F90), darkest < 2.0 * F90);
    let peak = max(max_component(color), COMPRESSION_START);
    let new_peak = 1.0 - HEADROOM * HEADROOM / (peak + HEADROOM - COMPRESSION_START);
    return mix(vec3f(new_peak), color * new_peak / peak, 1.0 / (DESATURATION * (peak - new_peak) + 1.0));
}

// Tone-maps a premultiplied colour if TONE_MAP is set, and encodes it if ENCODE_SRGB is.
fn encode_color(premultiplied: vec4f) -> vec4f {
    var color = clamp(premultiplied.rgb / max(premultiplied.a, 1e-6), vec3f(0.0), vec3f(MAX_RADIANCE));
    @if(TONE_MAP) color = pbr_neutral(color);
    @if(ENCODE_SRGB) color = srgb_encode(saturate(color));
    return vec4f(color * premultiplied.a, premultiplied.a);
}
