//! The integrals of the BRDFs over the hemisphere, which are the second factor of the split-sum approximation
//! (Karis, "Real Shading in Unreal Engine 4", 2013). `Dfg` in pbr/surface.wesl reads them.
//!
//! The table's columns are √(N·V) and its rows the perceptual roughness, each from exactly 0 to exactly 1.

use std::{
    f32::consts::{PI, TAU},
    sync::LazyLock,
};

use clipspace_gpu::texture_descriptor;
use glam::{Vec2, Vec3, Vec3Swizzles};
use half::f16;
use wgpu::util::DeviceExt;

use super::sequence::sobol;

const SIDE: u32 = 32;

pub(crate) fn dfg_texture(device: &wgpu::Device) -> wgpu::TextureView {
    static TEXELS: LazyLock<Vec<[f16; 4]>> = LazyLock::new(|| (0..SIDE).flat_map(row).collect());

    let (format, usage) = (wgpu::TextureFormat::Rgba16Float, wgpu::TextureUsages::TEXTURE_BINDING);
    let descriptor = texture_descriptor("DFG table", (SIDE, SIDE), format, usage);
    let (queue, bytes) = (device.queue(), bytemuck::cast_slice(&TEXELS));
    let texture = device.create_texture_with_data(&queue, &descriptor, Default::default(), bytes);
    texture.create_view(&Default::default())
}

fn row(index: u32) -> impl Iterator<Item = [f16; 4]> {
    let roughness = index as f32 / (SIDE - 1) as f32;
    let sheen = Sheen::new(roughness.max(0.07).powi(2));
    (0..SIDE).map(move |column| {
        let n_dot_v = (column as f32 / (SIDE - 1) as f32).powi(2).clamp(1e-3, 0.99);
        let v = Vec3::new((1.0 - n_dot_v * n_dot_v).sqrt(), 0.0, n_dot_v);
        let [scale, bias, toward_mirror] = integrate_ggx(v, roughness * roughness);
        [scale, bias, sheen.albedo(v), toward_mirror].map(f16::from_f32)
    })
}

/// The scale and the bias of f0, and where the lobe's mean direction lies between the normal and the mirror
/// direction. It samples the visible normals by spherical caps (Dupuy and Benyoub, 2023), so that a sample's
/// weight is G2 / G1.
fn integrate_ggx(v: Vec3, alpha: f32) -> [f32; 3] {
    const COUNT: u32 = 256;
    /// For each sample, a point of the unit circle and a height from 0 to 1.
    static POINTS: LazyLock<Vec<(Vec2, f32)>> = LazyLock::new(|| {
        let points = (0..COUNT).map(|index| sobol(index) + 0.5 / COUNT as f32);
        points.map(|point| (Vec2::from_angle(TAU * point.x), point.y)).collect()
    });

    let stretch = Vec3::new(alpha, alpha, 1.0);
    let (stretched, masking) = (v * stretch).normalize_and_length();
    let (mut scale, mut bias, mut mean) = (0.0, 0.0, Vec3::ZERO);
    for &(around, height) in &*POINTS {
        let z = height * (1.0 + stretched.z) - stretched.z;
        let on_cap = (around * (1.0 - z * z).max(0.0).sqrt()).extend(z);
        let h = ((on_cap + stretched) * stretch).normalize();
        let l = (-v).reflect(h);
        if l.z > 0.0 {
            let weight = l.z * (v.z + masking) / (l.z * masking + v.z * (l * stretch).length());
            let fresnel = (1.0 - v.dot(h)).powi(5);
            scale += weight * (1.0 - fresnel);
            bias += weight * fresnel;
            mean += weight * l;
        }
    }
    // The mean is parallel to (1 - t) N + t R, where R is (-v.x, 0, v.z).
    let toward_mirror = -mean.x / (mean.z * v.x - mean.x * (1.0 - v.z));
    [scale / COUNT as f32, bias / COUNT as f32, toward_mirror.clamp(0.0, 1.0)]
}

/// The sheen BRDF of pbr/brdf.wesl at one roughness, with what does not depend on the view.
struct Sheen {
    alpha: f32,
    /// Rings of light directions: each one's N·L, its width in N·L, and its Λ.
    rings: Vec<[f32; 3]>,
}

impl Sheen {
    fn new(alpha: f32) -> Self {
        const RINGS: u8 = 16;

        // The rings are closest at the horizon, where a smooth sheen has its peak.
        let ring = |index: u8| {
            let root = (f32::from(index) + 0.5) / f32::from(RINGS);
            [root * root, 2.0 * root / f32::from(RINGS), lambda(root * root, alpha)]
        };
        Self { alpha, rings: (0..RINGS).map(ring).collect() }
    }

    /// By the midpoint rule over half of the hemisphere, as the BRDF is symmetric.
    fn albedo(&self, v: Vec3) -> f32 {
        static AZIMUTHS: LazyLock<[Vec2; 8]> = LazyLock::new(|| {
            std::array::from_fn(|i| Vec2::from_angle((i as f32 + 0.5) * PI / 8.0))
        });

        let (masking, mut sum) = (1.0 + lambda(v.z, self.alpha), 0.0);
        for &[n_dot_l, width, shadowing] in &self.rings {
            for azimuth in &*AZIMUTHS {
                let h = v + (azimuth * (1.0 - n_dot_l * n_dot_l).sqrt()).extend(n_dot_l);
                let sin_squared = h.xy().length_squared() / h.length_squared();
                sum += width * sin_squared.powf(0.5 / self.alpha) / (masking + shadowing);
            }
        }
        ((2.0 + 1.0 / self.alpha) * sum / (4.0 * v.z * AZIMUTHS.len() as f32)).min(1.0)
    }
}

/// `lambda_Charlie` in pbr/brdf.wesl.
fn lambda(cosine: f32, alpha: f32) -> f32 {
    let t = (1.0 - alpha).powi(2);
    let abc = Vec3::new(21.5473, 3.82987, 0.19823).lerp(Vec3::new(25.3245, 3.32435, 0.16801), t);
    let de = Vec2::new(-1.9776, -4.32054).lerp(Vec2::new(-1.27393, -4.85967), t);
    let fit = |x: f32| abc.x / (1.0 + abc.y * x.powf(abc.z)) + de.x * x + de.y;
    if cosine < 0.5 { fit(cosine) } else { 2.0 * fit(0.5) - fit(1.0 - cosine) }.exp()
}
