//! The flags that place the camera and choose its lens, for `render`, `view` and `compare`.

use std::path::PathBuf;

use anyhow::{Context, Result};
use clipspace_dataset::{
    CameraSetup, CameraSource, LensOverride,
    poses::{Format, ReadOptions},
};
use clipspace_notation::{Dialect, Layout};
use clipspace_renderer::{Framing, ViewDirection};
use convention::{Angle, Convention, Projection, Size};
use glam::DVec3;

use super::{
    LensFlags,
    matrix::{read_matrix, read_poses},
    values,
};
use crate::{
    advice,
    output::{say, warn},
};

#[derive(Debug, clap::Args)]
#[command(next_help_heading = "Camera (what is left out is chosen to frame the model)")]
pub struct CameraFlags {
    /// The camera's position, in the model file's coordinates
    #[arg(long, value_name = "X,Y,Z", allow_hyphen_values = true, value_parser = values::vector)]
    eye: Option<DVec3>,
    /// The point that the camera looks at
    #[arg(long, value_name = "X,Y,Z", allow_hyphen_values = true, value_parser = values::vector)]
    target: Option<DVec3>,
    /// Which way is up: a vector, or an axis such as z [default: y, unless the camera looks along it]
    #[arg(long, value_name = "X,Y,Z", allow_hyphen_values = true, value_parser = values::direction)]
    up: Option<DVec3>,
    /// Look from this angle about --up: 0 is the front and 90 the right. A list gives a frame for each [default: 0
    /// with --elevation]
    #[arg(long, value_name = "DEG", value_delimiter = ',', allow_hyphen_values = true, conflicts_with_all = ["eye", "pose", "camera"], value_parser = values::finite)]
    azimuth: Vec<f64>,
    /// Look from this angle above the horizon. A list gives a frame for each, at every azimuth [default: 0 with
    /// --azimuth]
    #[arg(long, value_name = "DEG", value_delimiter = ',', allow_hyphen_values = true, conflicts_with_all = ["eye", "pose", "camera"], value_parser = values::elevation)]
    elevation: Vec<f64>,
    /// How far a camera that is placed by angles is from --target, or from the model's centre
    #[arg(long, value_name = "D", conflicts_with_all = ["eye", "pose", "camera"], value_parser = values::positive)]
    distance: Option<f64>,
    /// A dataset's cameras: a COLMAP folder, a transforms.json, a TUM trajectory, a Redwood .log, or a BOP
    /// scene's folder, with the folder of its models as MODEL. Or a 4x4 or 3x4 camera-to-world matrix in the
    /// convention's eye space, or a text file, .npy file or folder of such matrices
    #[arg(long, visible_alias = "poses", value_name = "MATRIX|PATH", allow_hyphen_values = true, conflicts_with_all = ["eye", "target", "up"])]
    pose: Option<String>,
    /// The format of the poses, if it is ambiguous
    #[arg(long, value_name = "FORMAT", requires = "pose", ignore_case = true, value_parser = values::choice(&[
        ("matrices", Format::Matrices), ("tum", Format::Tum), ("redwood", Format::Redwood),
        ("colmap", Format::Colmap), ("nerf", Format::Nerf), ("bop", Format::Bop),
    ]))]
    pose_format: Option<Format>,
    /// A camera of a glTF file, by its name or number as `info` lists them; or all
    #[arg(long, value_name = "NAME", conflicts_with_all = ["eye", "target", "up", "pose"])]
    camera: Option<String>,
    /// A projection matrix made for --convention, or a file with one, in place of a lens
    #[arg(long, allow_hyphen_values = true, conflicts_with_all = ["lens", "aspect", "near", "far"])]
    matrix: Option<String>,
    /// The order of the numbers of --pose and --matrix. GLM, glam and three.js store columns [default: rows]
    #[arg(long, ignore_case = true, value_parser = values::choice(&[("rows", Layout::Rows), ("columns", Layout::Columns)]))]
    layout: Option<Layout>,
    /// The camera's convention: API[,rh|lh|opencv][,reversed], or an engine [default:
    /// webgpu,reversed]
    #[arg(long, value_name = "C")]
    convention: Option<Dialect>,
    #[command(flatten)]
    lens: LensFlags,
}

impl CameraFlags {
    /// The camera settings, and the files that were read for them. It prints the warnings about
    /// those files.
    pub fn setup(&self) -> Result<(CameraSetup, Vec<PathBuf>)> {
        let mut files: Vec<PathBuf> = self.matrix.iter().map(PathBuf::from).collect();
        let lens = match &self.matrix {
            Some(text) => LensOverride::Projection(self.projection(text)?),
            None if self.lens.is_given() => LensOverride::FieldOfView(self.lens.field_of_view()?),
            None => LensOverride::None,
        };
        let source = match (&self.pose, &self.camera) {
            (Some(argument), _) => {
                let Dialect { convention, engine, .. } = self.dialect();
                let options = ReadOptions::new(convention)
                    .with_engine(engine)
                    .with_order(self.layout.map(Into::into))
                    .with_format(self.pose_format)
                    .with_size(self.lens.size);
                let (poses, read) = read_poses(argument, options).context("--pose")?;
                if poses.format != Format::Matrices {
                    say("note", poses.summary());
                } else if self.convention.is_none() && !read.is_empty() {
                    let hint = "if they look along +Z with Y down, as ScanNet's do, give --convention colmap";
                    say("note", format_args!("{}; {hint}", poses.summary()));
                }
                poses.warnings.iter().for_each(warn);
                files.extend(read);
                CameraSource::Poses(poses)
            }
            (_, Some(name)) => CameraSource::Scene(name.clone()),
            _ => self.orbit(None).unwrap_or_default(),
        };
        let framing = Framing::default()
            .with_eye(self.eye)
            .with_target(self.target)
            .with_up(self.up)
            .with_near(self.lens.near)
            .with_far(self.lens.far);
        let setup = CameraSetup::new(self.dialect())
            .with_source(source)
            .with_lens(lens)
            .with_framing(framing)
            .with_size(self.lens.size)
            .with_wording(advice::datasets::DATASET);
        Ok((setup, files))
    }

    /// The cameras that are placed by angles, if a flag asks for that. A `turntable` repeats each azimuth in that
    /// many steps around the circle.
    pub fn orbit(&self, turntable: Option<u32>) -> Option<CameraSource> {
        let or_zero = |degrees: &[f64]| {
            Vec::from_iter(
                if degrees.is_empty() { &[0.0] } else { degrees }
                    .iter()
                    .map(|&one| Angle::degrees(one)),
            )
        };
        let is_given =
            !self.azimuth.is_empty() || !self.elevation.is_empty() || self.distance.is_some();
        let (azimuths, elevations) = (or_zero(&self.azimuth), or_zero(&self.elevation));
        let directions = ViewDirection::grid(&azimuths, &elevations, turntable.unwrap_or(1));
        is_given.then(|| self.orbit_of(directions))
    }

    /// The library refuses more than a million directions, so no more than that are listed.
    pub fn orbit_of(&self, directions: impl Iterator<Item = ViewDirection>) -> CameraSource {
        CameraSource::Orbit {
            directions: directions.take(1_000_001).collect(),
            distance: self.distance,
        }
    }

    /// Removes `--size` from the flags, and returns it.
    pub const fn take_size(&mut self) -> Option<Size> {
        self.lens.size.take()
    }

    fn dialect(&self) -> Dialect {
        self.convention.unwrap_or(Convention::WGPU.reversed().into())
    }

    fn projection(&self, text: &str) -> Result<Projection> {
        let dialect = self.dialect();
        let pasted = read_matrix(text, self.layout).context("--matrix")?.with_inverse(false);
        pasted.refuse_camera_matrix().context("--matrix")?;
        let (pasted, warning) = pasted.as_projection();
        warning.iter().for_each(warn);
        let clip = dialect.clip_matrix(self.lens.size.map_or(1.0, Size::aspect))?;
        let matrix = clip.inverse() * pasted.matrix() * dialect.eye_matrix();
        Projection::from_matrix(matrix, dialect.convention).with_context(|| {
            format!("--matrix is not a projection under --convention {dialect} (for OpenGL's, give --convention opengl; `clipspace explain` says what it may be)")
        })
    }
}
