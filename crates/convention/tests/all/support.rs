//! Random off-centre lenses, and the conventions' rules written out a second time.

use convention::{glam::*, *};
use fastrand::Rng;

/// A lens as plain numbers.
#[derive(Clone, Copy, Debug)]
pub struct Case {
    pub bounds: Bounds,
    pub near: f64,
    pub far: f64,
    pub kind: LensKind,
    pub convention: Convention,
}

/// Runs a property on finite, infinite and orthographic lenses in every convention.
pub fn for_all(property: impl Fn(Case, &mut Rng)) {
    let mut rng = Rng::with_seed(0x5eed);
    for convention in Convention::all() {
        for round in 0..30 {
            let kind = if round % 3 == 2 { LensKind::Orthographic } else { LensKind::Perspective };
            let scale = 10_f64.powf(between(&mut rng, -2.0, 1.0));
            let near = if round % 6 == 2 { -scale } else { scale };
            let far =
                if round % 3 == 1 { f64::INFINITY } else { scale * between(&mut rng, 2.0, 500.0) };
            // Sometimes the view axis is not even in the picture.
            let [left, bottom] = [(); 2].map(|()| scale * between(&mut rng, -1.5, 0.2));
            let [right, top] = [left, bottom].map(|low| low + scale * between(&mut rng, 0.3, 2.0));
            let case =
                Case { bounds: Bounds::new(left, right, bottom, top), near, far, kind, convention };
            let guard = Context(case);
            property(case, &mut rng);
            drop(guard);
        }
    }
}

struct Context(Case);

impl Drop for Context {
    fn drop(&mut self) {
        if std::thread::panicking() {
            println!("with {:#?}", self.0);
        }
    }
}

pub fn between(rng: &mut Rng, low: f64, high: f64) -> f64 {
    low + (high - low) * rng.f64()
}

pub fn vector(rng: &mut Rng, reach: f64) -> DVec3 {
    DVec3::from([(); 3].map(|()| between(rng, -reach, reach)))
}

pub fn any_convention(rng: &mut Rng) -> Convention {
    Convention::all().nth(rng.usize(..48)).unwrap()
}

pub fn any_view(rng: &mut Rng) -> View {
    View::look_at(vector(rng, 5.0), vector(rng, 5.0), vector(rng, 1.0), Handedness::Right).unwrap()
}

/// The eye-space coordinates of a point that is given as (right, up, distance).
pub fn in_eye_space(point: DVec3, convention: Convention) -> DVec3 {
    match convention.eye_space() {
        EyeSpace::RightHanded => point * dvec3(1.0, 1.0, -1.0),
        EyeSpace::LeftHanded => point,
        _ => point * dvec3(1.0, -1.0, 1.0),
    }
}

impl Case {
    pub fn lens(self) -> Lens {
        let make =
            if self.kind == LensKind::Perspective { Lens::frustum } else { Lens::orthographic };
        make(self.bounds, self.near, self.far).unwrap()
    }

    pub fn projection(self) -> Projection {
        Projection::new(self.lens(), self.convention)
    }

    /// The same projection, as someone else's matrix.
    pub fn raw(self) -> Projection {
        Projection::from_matrix(self.projection().matrix_f64(), self.convention).unwrap()
    }

    /// The point of eye space that is seen at (x, y), from (0, 0) at the bottom left to (1, 1).
    pub fn point(self, x: f64, y: f64, distance: f64) -> DVec3 {
        let Bounds { left, right, bottom, top } = self.bounds;
        let spread = if self.kind == LensKind::Perspective { distance / self.near } else { 1.0 };
        let across = dvec2(left + (right - left) * x, bottom + (top - bottom) * y) * spread;
        in_eye_space(across.extend(distance), self.convention)
    }

    /// A distance between the planes.
    pub fn distance(self, rng: &mut Rng) -> f64 {
        self.near + (self.far.min(1e3 * self.near.abs()) - self.near) * between(rng, 0.01, 0.99)
    }

    /// The NDC of the point that is seen at (x, y), on the near plane or on the far one.
    pub fn ndc(self, x: f64, y: f64, on_far: bool) -> DVec3 {
        let low = if self.convention.depth_range() == DepthRange::ZeroToOne { 0.0 } else { -1.0 };
        let is_reversed = self.convention.depth_direction() == DepthDirection::Reversed;
        let y = if self.convention.ndc_y() == NdcY::Up { y } else { 1.0 - y };
        dvec3(2.0 * x - 1.0, 2.0 * y - 1.0, if on_far != is_reversed { 1.0 } else { low })
    }

    /// The window position in `viewport` of what is seen at (x, y).
    pub fn window(self, x: f64, y: f64, viewport: Rect) -> DVec2 {
        let y =
            if self.convention.window_origin() == WindowOrigin::BottomLeft { y } else { 1.0 - y };
        dvec2(
            f64::from(viewport.x) + x * f64::from(viewport.width),
            f64::from(viewport.y) + y * f64::from(viewport.height),
        )
    }
}

pub trait Numbers: Copy + std::fmt::Debug {
    fn numbers(self) -> Vec<f64>;
}

macro_rules! numbers {
    ($($type:ty => $list:expr),*) => {
        $(impl Numbers for $type {
            fn numbers(self) -> Vec<f64> {
                Vec::from($list(self))
            }
        })*
    };
}

numbers!(
    f64 => |x| [x],
    DVec2 => <[f64; 2]>::from,
    DVec3 => <[f64; 3]>::from,
    DVec4 => <[f64; 4]>::from,
    Bounds => Bounds::to_array,
    DMat4 => |m: DMat4| m.to_cols_array()
);

/// Equal to within `tolerance` of the largest number, or of 1.
#[track_caller]
pub fn assert_near<T: Numbers>(found: T, expected: T, tolerance: f64) {
    let size =
        expected.numbers().iter().filter(|x| x.is_finite()).fold(1.0, |size, x| x.abs().max(size));
    let near = |(a, b): (f64, f64)| a == b || (a - b).abs() <= tolerance * size;
    assert!(
        found.numbers().into_iter().zip(expected.numbers()).all(near),
        "{found:?} is not {expected:?}"
    );
}

#[track_caller]
pub fn assert_close<T: Numbers>(found: T, expected: T) {
    assert_near(found, expected, 1e-9);
}
