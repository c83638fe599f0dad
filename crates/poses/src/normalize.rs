//! The last step of every reader. It skips frames where tracking was lost, removes any scale from
//! the other poses, converts them to views, and warns about shear and mirroring.

use clipspace_text::{list, printable};
use convention::{Engine, EyeSpace, Handedness, Intrinsics, View};
use glam::{DAffine3, DMat4, DQuat, DVec3, DVec4, Vec4Swizzles};

use crate::{Error, Format, Frame, Order, Poses, ReadOptions};

/// A pose as the file gives it, before any check.
#[derive(Clone, Debug, Default)]
pub(crate) struct RawPose {
    /// Where it is, for messages: `line 5`, or a file's name.
    pub location: Option<String>,
    pub name: Option<String>,
    /// The transform from the format's eye space to the world.
    pub pose: DMat4,
    pub intrinsics: Option<Intrinsics>,
}

/// Whether these numbers mark a frame where tracking was lost. Trackers write infinities, NaN or
/// zeros for one.
pub(crate) fn is_lost(numbers: &[f64]) -> bool {
    numbers.iter().any(|one| !one.is_finite()) || numbers.iter().all(|&one| one == 0.0)
}

/// Whether a quaternion has length 1, within the error of printing it to two decimals.
pub(crate) fn is_unit(quaternion: DVec4) -> bool {
    (quaternion.length() - 1.0).abs() <= 0.02
}

/// A pose from the 12 or 16 entries of its matrix.
pub(crate) fn matrix(numbers: &[f64], order: Order) -> DMat4 {
    match (numbers.len(), order) {
        (16, Order::RowMajor) => DMat4::from_cols_slice(numbers).transpose(),
        (16, Order::ColumnMajor) => DMat4::from_cols_slice(numbers),
        (_, Order::RowMajor) => matrix(&[numbers, &DVec4::W.to_array()].concat(), order),
        (_, Order::ColumnMajor) => DAffine3::from_cols_slice(numbers).into(),
    }
}

/// A pose from a position and a quaternion (x, y, z, w), which is normalised here.
pub(crate) fn rigid(position: DVec3, quaternion: DVec4) -> DMat4 {
    DMat4::from_rotation_translation(DQuat::from_vec4(quaternion / quaternion.length()), position)
}

/// The largest absolute cosine between two axes of a pose. It is 0 if they are orthogonal.
pub(crate) fn shear(pose: DMat4) -> f64 {
    let [x, y, z] = [0, 1, 2].map(|axis| pose.col(axis).xyz().normalize());
    [x.dot(y), y.dot(z), z.dot(x)].into_iter().map(f64::abs).fold(0.0, f64::max)
}

/// Returns the eye space of a format's poses, the transform from that to an engine's own eye space,
/// and a description of both for the user.
fn interpretation(format: Format, options: ReadOptions) -> (EyeSpace, DMat4, String) {
    let (eye_space, description) = match format {
        Format::Matrices => {
            let ReadOptions { convention, engine, .. } = options;
            let name = match engine.filter(|engine| !engine.is_a_convention()) {
                Some(engine) => engine.name().to_owned(),
                None => convention.to_string(),
            };
            let eye = engine.map_or(DMat4::IDENTITY, Engine::eye_matrix);
            return (
                convention.eye_space(),
                eye,
                format!("camera to world in the eye space of {name}"),
            );
        }
        Format::Tum => {
            (EyeSpace::OpenCv, "a TUM trajectory: camera to world, in OpenCV's eye space")
        }
        Format::Redwood => {
            (EyeSpace::OpenCv, "a Redwood log: camera to world, in OpenCV's eye space")
        }
        Format::Colmap => (
            EyeSpace::OpenCv,
            "a COLMAP model: world to camera, in OpenCV's eye space, with lenses",
        ),
        Format::Bop => {
            (EyeSpace::OpenCv, "a BOP scene: model to camera, in OpenCV's eye space, with lenses")
        }
        Format::Nerf => {
            (EyeSpace::RightHanded, "NeRF transforms: camera to world, in OpenGL's eye space")
        }
    };
    (eye_space, DMat4::IDENTITY, description.to_owned())
}

impl Poses {
    /// Checks and converts raw poses. `order` is the order in which plain matrices were read, for
    /// error messages.
    pub(crate) fn normalize(
        format: Format,
        raw: Vec<RawPose>,
        options: ReadOptions,
        order: Order,
    ) -> Result<Self, Error> {
        /// A scale error above this cannot come from printing the matrix to three decimals.
        const SCALE_TOLERANCE: f64 = 2e-3;
        const MAX_LISTED: usize = 8;

        let (eye_space, eye, interpretation) = interpretation(format, options);
        let (frames, warnings, referenced_files, folder) = Default::default();
        let mut poses = Self {
            format,
            interpretation,
            frames,
            count: raw.len(),
            warnings,
            referenced_files,
            folder,
            depth_scale: None,
        };
        let [mut lost, mut scaled, mut sheared, mut mirrored] = [const { Vec::new() }; 4];
        for (number, RawPose { location, name, mut pose, intrinsics }) in
            raw.into_iter().enumerate()
        {
            let location = location.map_or(format!("pose {number}"), |location| {
                format!("pose {number} ({})", printable(&location))
            });
            if !pose.is_finite() || is_lost(&pose.to_cols_array()[..12]) {
                lost.push(location);
                continue;
            }
            let view = |pose: DMat4| {
                View::from_pose(pose * eye, eye_space).map_err(|cause| {
                    let order = (format == Format::Matrices).then_some(order);
                    let read_in = match order {
                        Some(Order::RowMajor) => ", read in rows",
                        Some(Order::ColumnMajor) => ", read in columns",
                        None => "",
                    };
                    Error::InvalidPose { location: format!("{location}{read_in}"), order, cause }
                })
            };
            view(pose)?;
            let scale = DVec3::from([0, 1, 2].map(|axis| pose.col(axis).xyz().length()));
            if !scale.abs_diff_eq(DVec3::ONE, 1e-6) {
                pose *= DMat4::from_scale(scale.recip());
            }
            poses.frames.push(Frame { name, intrinsics, ..Frame::new(number, view(pose)?) });
            if !scale.abs_diff_eq(DVec3::ONE, SCALE_TOLERANCE) {
                let is_uniform =
                    scale.max_element() < scale.min_element() * (1.0 + SCALE_TOLERANCE);
                let scale = list(&scale.to_array()[..if is_uniform { 1 } else { 3 }], 4);
                scaled.push(format!("{location} has a scale of {scale}, which is removed so that depth is in the model's units"));
            }
            if shear(pose) > 10.0 * SCALE_TOLERANCE {
                sheared.push(format!(
                    "the axes of {location} are not at right angles, so its picture is sheared"
                ));
            }
            if eye_space.handedness() == Handedness::Right && (pose * eye).determinant() < 0.0 {
                mirrored.push(format!("{location} is a mirror image, and so is its picture: from OpenCV's eye space to OpenGL's, both Y and Z change sign"));
            }
        }
        if poses.frames.is_empty() {
            return Err(Error::Malformed(match lost.first() {
                Some(first) => format!(
                    "no pose can be drawn: each from {first} on is not finite, or all zeros"
                ),
                None => "it has no poses".to_owned(),
            }));
        }
        let more = lost.len().saturating_sub(MAX_LISTED);
        let left_out = |location| {
            format!("{location} is left out: it is all zeros, or a number is missing or not finite")
        };
        poses.warnings.extend(lost.into_iter().take(MAX_LISTED).map(left_out));
        poses.warnings.extend(
            (more > 0).then(|| format!("{more} more poses are left out for the same reason")),
        );
        poses.warnings.extend([scaled, sheared, mirrored].iter().filter_map(|warnings| {
            match &warnings[..] {
                [] => None,
                [only] => Some(only.clone()),
                [first, rest @ ..] => {
                    Some(format!("{first}; the same applies to {} more", rest.len()))
                }
            }
        }));
        Ok(poses)
    }

    /// Adds a warning about the lines of text that were skipped among the rows of a table.
    pub(crate) fn warn_of_text_lines(&mut self, lines: &[usize]) {
        let [first, rest @ ..] = lines else { return };
        let more = if rest.is_empty() {
            String::new()
        } else {
            format!("; the same applies to {} more", rest.len())
        };
        self.warnings.push(format!("line {first} is text, and is not counted as a pose{more}"));
    }

    /// Shortens each frame's name, if it is the path of a picture, by removing the extension and
    /// the leading folders that all frames share.
    pub(crate) fn with_paths_as_names(mut self) -> Self {
        const PICTURE_EXTENSIONS: [&str; 10] =
            ["png", "jpg", "jpeg", "exr", "tif", "tiff", "bmp", "webp", "ppm", "pgm"];

        let parts = |frame: &Frame| -> Vec<String> {
            let path = frame.name.as_deref().unwrap_or_default();
            let is_picture = |(_, extension): &(&str, &str)| {
                PICTURE_EXTENSIONS.contains(&&*extension.to_lowercase())
            };
            let stem = path.rsplit_once('.').filter(is_picture).map_or(path, |(stem, _)| stem);
            stem.split(['/', '\\'])
                .filter(|part| !matches!(*part, "" | "."))
                .map(str::to_owned)
                .collect()
        };
        let paths: Vec<Vec<String>> = self.frames.iter().map(parts).collect();
        let is_shared = |&depth: &usize| {
            paths.iter().all(|one| depth + 1 < one.len() && one[depth] == paths[0][depth])
        };
        let shared = (0..).take_while(is_shared).count();
        for (frame, parts) in self.frames.iter_mut().zip(&paths) {
            frame.name = (!parts.is_empty()).then(|| parts[shared..].join("/"));
        }
        self
    }
}
