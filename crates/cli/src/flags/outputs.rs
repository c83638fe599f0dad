//! The flags that name the files of `render`.

use std::path::PathBuf;

use clipspace_dataset::{CameraSetup, CameraSource, Outputs, Timeline};

use super::values;
use crate::advice;

#[derive(Debug, clap::Args)]
#[command(next_help_heading = "Outputs (in a path, {} is a frame's number and {name} its name)")]
#[command(group = clap::ArgGroup::new("outputs").multiple(true))]
pub struct OutputFlags {
    /// The picture to write: .png, .jpg, .webp, or an .exr of the linear colour before tone mapping. It may be left
    /// out beside another output, and then nothing is shaded
    #[arg(short, long, value_name = "OUT.png", required_unless_present = "outputs")]
    output: Option<PathBuf>,
    /// The quality of a JPEG, from 1 to 100. PNG and WebP are lossless
    #[arg(long, value_name = "Q", default_value = "90", value_parser = clap::value_parser!(u8).range(1..=100))]
    quality: u8,
    /// Write each pixel centre's distance along the view axis, 0 where nothing is hit, as .npy, .exr or 16-bit .png
    #[arg(long, value_name = "FILE", group = "outputs")]
    depth_out: Option<PathBuf>,
    /// The factor from a distance to the value in a depth PNG [default: 1000, or that of a BOP scene]
    #[arg(long, value_name = "FACTOR", requires = "depth_out", value_parser = values::positive)]
    depth_scale: Option<f64>,
    /// Write which object each pixel centre shows, 0 for none, as .npy or 16-bit .png. --json has the names
    #[arg(long, value_name = "FILE", group = "outputs")]
    ids_out: Option<PathBuf>,
    /// Write each pixel centre's normal in the eye space of --convention, as .npy, .exr or 8-bit .png
    #[arg(long, value_name = "FILE", group = "outputs")]
    normals_out: Option<PathBuf>,
    /// Write each object's whole mask, as if nothing hid it, as .png; {object} is its id. --json has its box and
    /// visible fraction
    #[arg(long, value_name = "FILE", group = "outputs")]
    masks_out: Option<PathBuf>,
    /// Write the part of each mask that is seen. In both paths {index} is the id less 1 in six digits, as in BOP
    #[arg(long, value_name = "FILE", group = "outputs")]
    visible_masks_out: Option<PathBuf>,
    /// Write the label of a PLY's face or nearest vertex, -1 for none, as .npy or 16-bit .png
    #[arg(long, value_name = "FILE", group = "outputs")]
    labels_out: Option<PathBuf>,
    /// The PLY property that holds the labels, as `info` lists them
    #[arg(long, value_name = "PROPERTY", default_value = "label", requires = "labels_out")]
    label: String,
    /// Write the index that each pixel's triangle has in its file, -1 for none, as .npy or 16-bit .png
    #[arg(long, value_name = "FILE", group = "outputs")]
    triangles_out: Option<PathBuf>,
    /// Write the cameras as a transforms.json, for NeRF's tools and for --poses
    #[arg(long, value_name = "FILE", group = "outputs")]
    poses_out: Option<PathBuf>,
    /// Write what --json says of the frames, objects and cameras to a file
    #[arg(long, value_name = "FILE", group = "outputs")]
    json_out: Option<PathBuf>,
}

impl OutputFlags {
    pub fn outputs(&self, setup: &CameraSetup) -> Outputs {
        let of_dataset = match &setup.source {
            CameraSource::Poses(poses) => poses.depth_scale,
            _ => None,
        };
        let mut outputs = Outputs::new(self.output.clone().unwrap_or_default())
            .with_jpeg_quality(self.quality)
            .with_wording(advice::datasets::DATASET);
        outputs.depth_scale = self.depth_scale.or(of_dataset).unwrap_or(outputs.depth_scale);
        outputs.depth.clone_from(&self.depth_out);
        outputs.ids.clone_from(&self.ids_out);
        outputs.normals.clone_from(&self.normals_out);
        outputs.masks.clone_from(&self.masks_out);
        outputs.visible_masks.clone_from(&self.visible_masks_out);
        outputs.labels.clone_from(&self.labels_out);
        outputs.triangles.clone_from(&self.triangles_out);
        outputs.poses.clone_from(&self.poses_out);
        outputs.json.clone_from(&self.json_out);
        // For a single picture, a missing folder is more likely a typing mistake.
        let is_single =
            matches!(setup.source, CameraSource::Framed) && setup.timeline == Timeline::Still;
        outputs.makes_folders = outputs.has_patterns() || !is_single;
        outputs
    }

    /// The PLY property to load, if labels are written.
    pub fn label_property(&self) -> Option<String> {
        self.labels_out.as_ref().map(|_| self.label.clone())
    }
}
