//! Lighting on the CPU: the BRDFs of glTF's specification, and their integrals by quadrature.
//!
//! It follows the specification's text, and not the shaders. Directions are in tangent space, with the normal
//! along +Z, and colours have one channel.

use std::f64::consts::{FRAC_PI_2, PI, TAU};

use glam::{DVec2, DVec3};

/// A material of glTF, in one colour channel.
#[derive(Clone, Copy, Debug)]
#[expect(missing_docs, reason = "the names are those of the specification")]
pub struct Brdf {
    pub base_color: f64,
    pub metallic: f64,
    pub roughness: f64,
    pub ior: f64,
    pub specular: f64,
    /// Along +X.
    pub anisotropy: f64,
    pub clearcoat: f64,
    pub clearcoat_roughness: f64,
}

impl Brdf {
    /// A material without extensions.
    #[must_use]
    pub const fn new(base_color: f64, metallic: f64, roughness: f64) -> Self {
        let (ior, specular, anisotropy, clearcoat, clearcoat_roughness) = (1.5, 1.0, 0.0, 0.0, 0.0);
        Self {
            base_color,
            metallic,
            roughness,
            ior,
            specular,
            anisotropy,
            clearcoat,
            clearcoat_roughness,
        }
    }

    /// The BRDF of appendix B for a view direction, as a function of the light's direction.
    ///
    /// The specification leaves out the light that scatters between microfacets, and allows it to be added. Here
    /// it is added to the metal as a geometric series of bounces, each of which keeps the mean Fresnel reflectance.
    pub fn for_view(self, v: DVec3) -> impl Fn(DVec3) -> f64 {
        let alpha = self.roughness.powi(2);
        let alphas = DVec2::new(alpha + (1.0 - alpha) * self.anisotropy.powi(2), alpha);
        let escapes = integrate(|l| microfacets(v, l, alphas) * l.z).min(1.0);
        let mean_fresnel = integrate(|l| schlick(self.base_color, l.z) * l.z) / PI;
        let bounces: f64 = (0..200).map(|count| (mean_fresnel * (1.0 - escapes)).powi(count)).sum();

        move |l| {
            let (v_dot_h, specular) = (v.dot((v + l).normalize()), microfacets(v, l, alphas));
            let fresnel =
                self.specular * schlick(((1.0 - self.ior) / (1.0 + self.ior)).powi(2), v_dot_h);
            let dielectric = (1.0 - fresnel) * self.base_color / PI + fresnel * specular;
            let metal = schlick(self.base_color, v_dot_h) * specular * bounces;
            let base = (1.0 - self.metallic) * dielectric + self.metallic * metal;
            if self.clearcoat == 0.0 {
                return base;
            }
            let coat = self.clearcoat * schlick(0.04, v.z);
            (1.0 - coat) * base
                + coat * microfacets(v, l, DVec2::splat(self.clearcoat_roughness.powi(2)))
        }
    }
}

fn schlick(f0: f64, cosine: f64) -> f64 {
    f0 + (1.0 - f0) * (1.0 - cosine).powi(5)
}

/// D G / (4 N·L N·V) for GGX, with G = 1 / (1 + Λ(V) + Λ(L)).
fn microfacets(v: DVec3, l: DVec3, alphas: DVec2) -> f64 {
    let h = (v + l).normalize();
    let slope = h.truncate() / h.z / alphas;
    let distribution = 1.0
        / (PI * alphas.element_product() * h.z.powi(4) * (1.0 + slope.length_squared()).powi(2));
    let lambda =
        |w: DVec3| ((1.0 + (w.truncate() * alphas / w.z).length_squared()).sqrt() - 1.0) / 2.0;
    distribution / (1.0 + lambda(v) + lambda(l)) / (4.0 * v.z * l.z)
}

/// The sheen BRDF of `KHR_materials_sheen`, for a white sheen.
#[must_use]
pub fn sheen(roughness: f64, v: DVec3, l: DVec3) -> f64 {
    let alpha = roughness * roughness;
    let [a, b, c, d, e] = [
        (21.5473, 25.3245),
        (3.82987, 3.32435),
        (0.19823, 0.16801),
        (-1.9776, -1.27393),
        (-4.32054, -4.85967),
    ]
    .map(|(rough, smooth)| rough + (smooth - rough) * (1.0 - alpha).powi(2));
    let fit = |x: f64| a / (1.0 + b * x.powf(c)) + d * x + e;
    let lambda =
        |x: f64| if x < 0.5 { fit(x).exp() } else { (2.0 * fit(0.5) - fit(1.0 - x)).exp() };
    let distribution =
        (2.0 + 1.0 / alpha) * (v + l).normalize().truncate().length().powf(1.0 / alpha) / TAU;
    distribution / ((1.0 + lambda(v.z) + lambda(l.z)) * 4.0 * v.z * l.z)
}

/// The reflectance at normal incidence of a film on a base, for one wavelength, by the Airy formula. The thickness
/// and the wavelength are in one unit.
#[must_use]
pub fn thin_film(film_ior: f64, base_ior: f64, thickness: f64, wavelength: f64) -> f64 {
    let (top, bottom) =
        ((1.0 - film_ior) / (1.0 + film_ior), (film_ior - base_ior) / (film_ior + base_ior));
    let interference = 2.0 * top * bottom * (2.0 * TAU * film_ior * thickness / wavelength).cos();
    (top * top + bottom * bottom + interference) / (1.0 + (top * bottom).powi(2) + interference)
}

/// The integral over the hemisphere around +Z, by the midpoint rule. It resolves GGX down to a roughness of 0.25.
pub fn integrate(function: impl Fn(DVec3) -> f64) -> f64 {
    const RINGS: u32 = 96;

    let step = FRAC_PI_2 / f64::from(RINGS);
    let ring = |ring: u32| {
        let (sin, cos) = ((f64::from(ring) + 0.5) * step).sin_cos();
        let around = (0..4 * RINGS).map(|index| DVec2::from_angle((f64::from(index) + 0.5) * step));
        sin * around.map(|around| function((around * sin).extend(cos))).sum::<f64>()
    };
    step * step * (0..RINGS).map(ring).sum::<f64>()
}
