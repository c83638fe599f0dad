// Unlit triangles, through one matrix and nothing else.

var<immediate> clip_from_model: mat4x4f;
@group(0) @binding(0) var image: texture_2d<f32>;
@group(0) @binding(1) var image_sampler: sampler;

struct Fragment {
    @builtin(position) position: vec4f,
    @location(0) color: vec3f,
    // The texture coordinates, and 1 if they count.
    @location(1) place: vec3f,
}

@vertex
fn vertex(@location(0) position: vec3f, @location(1) color: vec3f, @location(2) place: vec3f) -> Fragment {
    return Fragment(clip_from_model * vec4f(position, 1.0), color, place);
}

@fragment
fn fragment(in: Fragment) -> @location(0) vec4f {
    let texel = textureSample(image, image_sampler, in.place.xy).rgb;
    return vec4f(mix(in.color, texel, in.place.z), 1.0);
}
