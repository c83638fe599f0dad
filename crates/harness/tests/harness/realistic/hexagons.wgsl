// A hexagonal grid of rings, in the style that a translator from GLSL writes.
fn main_image(color: ptr<function, vec4<f32>>, coordinate: vec2<f32>) {
    var p: vec2<f32>;
    var a: vec2<f32>;
    var b: vec2<f32>;
    var cell: vec2<f32> = vec2<f32>(1f, 1.7320508f);
    var i: i32 = 0i;
    p = ((coordinate / vec2(72f)) * 5f);
    let _e9 = p;
    let _e10 = cell;
    a = ((_e9 - (floor((_e9 / _e10)) * _e10)) - (_e10 * 0.5f));
    let _e17 = (_e9 - (_e10 * 0.5f));
    b = ((_e17 - (floor((_e17 / _e10)) * _e10)) - (_e10 * 0.5f));
    if (dot(b, b) < dot(a, a)) {
        a = b;
    }
    loop {
        if !((i < 3i)) {
            break;
        }
        {
            let _e31 = a;
            (*color)[i] = (0.5f + (0.5f * sin((((length(_e31) * 14f) + (length((_e9 - _e31)) * 0.9f)) + f32(i)))));
        }
        continuing {
            i = (i + 1i);
        }
    }
    return;
}
@fragment fn main(@builtin(position) position: vec4<f32>) -> @location(0) vec4<f32> {
    var color: vec4<f32>;
    main_image((&color), position.xy);
    return color;
}
