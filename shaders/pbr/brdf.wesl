// The terms of the microfacet BRDFs, as appendix B of the glTF 2.0 specification and its extensions give them.
// `alpha` is the square of the perceptual roughness. A visibility term V is G / (4 N·L N·V).

import package::math::{PI, pow5};

// Schlick's approximation: f0 + (f90 - f0) (1 - V·H)^5.
fn F_Schlick(f0: vec3f, f90: vec3f, v_dot_h: f32) -> vec3f {
    return f0 + (f90 - f0) * pow5(1.0 - saturate(v_dot_h));
}

// The Trowbridge-Reitz distribution (Walter et al., 2007): α² / (π ((N·H)² (α² - 1) + 1)²).
// 1 - (N·H)² is taken from the cross product, which keeps its precision in a narrow highlight.
fn D_GGX(n: vec3f, h: vec3f, alpha: f32) -> f32 {
    let n_cross_h = cross(n, h);
    let scaled = dot(n, h) * alpha;
    let k = alpha / max(dot(n_cross_h, n_cross_h) + scaled * scaled, 1e-12);
    return k * k / PI;
}

// Smith's height-correlated masking and shadowing (Heitz, 2014):
// 1/2 / (N·L √((N·V)² (1 - α²) + α²) + N·V √((N·L)² (1 - α²) + α²)).
fn V_SmithGGXCorrelated(n_dot_v: f32, n_dot_l: f32, alpha: f32) -> f32 {
    let a2 = alpha * alpha;
    let masking = n_dot_l * sqrt(n_dot_v * n_dot_v * (1.0 - a2) + a2);
    let shadowing = n_dot_v * sqrt(n_dot_l * n_dot_l * (1.0 - a2) + a2);
    return 0.5 / max(masking + shadowing, 1e-9);
}

// GGX with two roughnesses (Burley, 2012), for `h` in the frame of the tangent, bitangent and normal:
// 1 / (π αt αb ((h.x / αt)² + (h.y / αb)² + h.z²)²).
fn D_GGX_Anisotropic(h: vec3f, alphas: vec2f) -> f32 {
    let stretched = vec3f(h.xy / alphas, h.z);
    let squared = max(dot(stretched, stretched), 1e-12);
    return 1.0 / (PI * alphas.x * alphas.y * squared * squared);
}

// The visibility term for that distribution, with `v` and `l` in the same frame.
fn V_SmithGGXCorrelated_Anisotropic(v: vec3f, l: vec3f, alphas: vec2f) -> f32 {
    let masking = l.z * length(vec3f(v.xy * alphas, v.z));
    let shadowing = v.z * length(vec3f(l.xy * alphas, l.z));
    return 0.5 / max(masking + shadowing, 1e-9);
}

// The distribution of sheen (Conty Estevez and Kulla, 2017): (2 + 1/α) sin(θh)^(1/α) / 2π.
fn D_Charlie(n_dot_h: f32, alpha: f32) -> f32 {
    let sin_squared = max(1.0 - n_dot_h * n_dot_h, 1e-8);
    return (2.0 + 1.0 / alpha) * pow(sin_squared, 0.5 / alpha) / (2.0 * PI);
}

// Its visibility term: 1 / ((1 + Λ(N·V) + Λ(N·L)) 4 N·V N·L).
fn V_Charlie(n_dot_v: f32, n_dot_l: f32, alpha: f32) -> f32 {
    let lambdas = lambda_Charlie(n_dot_v, alpha) + lambda_Charlie(n_dot_l, alpha);
    return 1.0 / max((1.0 + lambdas) * 4.0 * n_dot_v * n_dot_l, 1e-6);
}

fn lambda_Charlie(cosine: f32, alpha: f32) -> f32 {
    let mirrored = 2.0 * log_lambda_Charlie(0.5, alpha) - log_lambda_Charlie(1.0 - cosine, alpha);
    return exp(select(mirrored, log_lambda_Charlie(cosine, alpha), cosine < 0.5));
}

// The paper's fit a / (1 + b x^c) + d x + e, whose coefficients are interpolated by (1 - α)².
fn log_lambda_Charlie(x: f32, alpha: f32) -> f32 {
    let t = (1.0 - alpha) * (1.0 - alpha);
    let abc = mix(vec3f(21.5473, 3.82987, 0.19823), vec3f(25.3245, 3.32435, 0.16801), t);
    let de = mix(vec2f(-1.97760, -4.32054), vec2f(-1.27393, -4.85967), t);
    return abc.x / (1.0 + abc.y * pow(max(x, 1e-6), abc.z)) + de.x * x + de.y;
}
