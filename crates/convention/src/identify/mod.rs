//! What an unknown matrix is.
//!
//! A matrix is tried as it is, transposed, negated and both. The form that is most like a
//! projection wins, and is then read in each convention whose planes it puts in front of the eye.

mod likelihood;
mod structure;

use core::ops::RangeInclusive;

use glam::DMat4;

pub use self::likelihood::Precision;
use self::structure::Structure;
use crate::{
    Convention, DepthDirection, Error, EyeSpace, Lens, LensKind, Matrix, Projection, View,
    matrix::checked,
};

/// Says what an unknown matrix may be, taking its entries to be as precise as `f32`.
///
/// A bare matrix does not say its convention: most read as well with depth −1..1 as with 0..1 and
/// another near plane. So the answer is a list. Its order is a guess, from how common each
/// convention is and how round the planes come out.
///
/// ```
/// use convention::{Convention, glam, identify};
///
/// let unknown = glam::camera::rh::proj::opengl::perspective(1.0, 1.5, 0.1, 100.0).transpose();
/// let found = identify(unknown)?;
/// assert!(found.is_transposed());
///
/// let mut readings = found.readings().map(|r| (r.convention(), r.lens.unwrap().near() as f32));
/// assert!(matches!(readings.next(), Some((Convention::OPENGL, 0.0999..0.1001))));
/// assert!(matches!(readings.next(), Some((Convention::WEBGPU, 0.1997..0.1999))));
/// # Ok::<(), convention::Error>(())
/// ```
///
/// # Errors
/// If the matrix is not finite, or is no projection in any form.
pub fn identify(matrix: impl Matrix) -> Result<Identification, Error> {
    identify_rounded(matrix, Precision::F32)
}

/// [`identify`] for a matrix that was printed with few digits, or is known to be exact.
///
/// # Errors
/// If the matrix is not finite, or is no projection in any form.
pub fn identify_rounded(
    matrix: impl Matrix,
    precision: Precision,
) -> Result<Identification, Error> {
    let given = checked("matrix", matrix)?;
    let best = |transposed: bool| {
        let forms =
            [false, true].map(|negated| Identification::of(given, transposed, negated, precision));
        forms.into_iter().flatten().min_by_key(Identification::oddness)
    };
    match (best(false), best(true)) {
        (Some(direct), Some(transposed)) if transposed.oddness() < direct.oddness() => {
            Ok(transposed)
        }
        (Some(direct), Some(transposed)) => {
            let layout_is_ambiguous =
                transposed.oddness() == direct.oddness() && given != given.transpose();
            Ok(Identification { layout_is_ambiguous, ..direct })
        }
        (Some(only), None) | (None, Some(only)) => Ok(only),
        (None, None) if given.try_inverse().is_none() => Err(Error::Singular { field: "matrix" }),
        (None, None) => Err(Error::Unidentified),
    }
}

/// What [`identify`] found: the matrix's form, and one or more [`Reading`]s.
#[derive(Clone, Copy, Debug)]
pub struct Identification {
    structure: Structure,
    transposed: bool,
    negated: bool,
    layout_is_ambiguous: bool,
    /// The conventions to try, likeliest first.
    order: [Convention; 18],
}

/// One thing that a matrix may be.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Reading {
    /// The projection, in the convention of this reading. Of APIs that chose alike it is one.
    pub projection: Projection,
    /// Its lens. For an oblique or sheared matrix, the lens that clips the view axis as it does;
    /// `None` if that axis never crosses the near plane.
    pub lens: Option<Lens>,
    /// Where the far plane may lie, given how precise the entries are. It often ends at infinity.
    /// `None` for an oblique matrix.
    pub far_range: Option<RangeInclusive<f64>>,
    /// The view, if the matrix includes one. An orthographic matrix does not tell where the camera
    /// stands, so that is taken to be the origin, and the lens is off centre to make up for it.
    pub view: Option<View>,
    /// Whether the lens has its left and right, or its top and bottom, swapped.
    pub is_flipped: bool,
}

impl Reading {
    /// The projection's convention.
    #[must_use]
    pub const fn convention(&self) -> Convention {
        self.projection.convention()
    }
}

impl Identification {
    fn of(given: DMat4, transposed: bool, negated: bool, precision: Precision) -> Option<Self> {
        let matrix = if transposed { given.transpose() } else { given };
        let structure = Structure::of(if negated { -matrix } else { matrix }, precision)?;
        let mut costs: [(f64, Convention); 18] = core::array::from_fn(|i| {
            let convention = [Convention::OPENGL, Convention::WEBGPU, Convention::VULKAN][i % 3]
                .with_eye_space(EyeSpace::ALL[i / 3 % 3])
                .with_depth_direction([DepthDirection::Forward, DepthDirection::Reversed][i / 9]);
            let cost = |reading| likelihood::cost(&reading, structure.precision);
            (structure.read(convention).map_or(f64::INFINITY, cost), convention)
        });
        costs.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
        let order = costs.map(|(_, convention)| convention);
        costs[0].0.is_finite().then_some(Self {
            structure,
            transposed,
            negated,
            layout_is_ambiguous: false,
            order,
        })
    }

    /// How unlike a usual projection this form is. A centred perspective matrix has the shape of
    /// one when it is transposed too, and only its w gives it away, so that counts most.
    fn oddness(&self) -> u32 {
        let faults = [
            (8, self.is_scaled()),
            (5, self.kind() == LensKind::Perspective && self.readings().all(|r| r.is_flipped)),
            (3, self.is_oblique()),
            (3, self.is_sheared()),
            (2, self.includes_view()),
            (2, self.negated),
        ];
        faults.into_iter().map(|(weight, applies)| weight * u32::from(applies)).sum()
    }

    /// Every reading, likeliest first. There is at least one.
    pub fn readings(&self) -> impl Iterator<Item = Reading> + Clone + use<> {
        let structure = self.structure;
        self.order.into_iter().filter_map(move |convention| structure.read(convention))
    }

    /// Perspective or orthographic.
    #[must_use]
    pub const fn kind(&self) -> LensKind {
        self.structure.kind
    }

    /// Whether the readings are of the transpose: the matrix is for row vectors, or its numbers
    /// were taken in the wrong order.
    #[must_use]
    pub const fn is_transposed(&self) -> bool {
        self.transposed
    }

    /// Whether the transpose is another projection, and as likely a one.
    #[must_use]
    pub const fn layout_is_ambiguous(&self) -> bool {
        self.layout_is_ambiguous
    }

    /// Whether the readings are of the matrix times −1. As given, it has the same NDC on paper, but
    /// w < 0, and since clipping comes before the divide a GPU draws nothing.
    #[must_use]
    pub const fn is_negated(&self) -> bool {
        self.negated
    }

    /// Whether w is a multiple of the distance, or of 1, and not that itself.
    #[must_use]
    pub const fn is_scaled(&self) -> bool {
        self.structure.scaled
    }

    /// Whether the matrix is a projection times a view.
    #[must_use]
    pub const fn includes_view(&self) -> bool {
        self.structure.frame.is_some()
    }

    /// Whether the near plane is at an angle to the picture.
    #[must_use]
    pub const fn is_oblique(&self) -> bool {
        self.structure.oblique
    }

    /// Whether the picture is skewed, or an orthographic lens looks sideways.
    #[must_use]
    pub const fn is_sheared(&self) -> bool {
        self.structure.sheared
    }
}
