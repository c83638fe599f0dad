//! `clipspace diff`

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use clipspace_compare::{DepthMap, Picture, Verdict};
use image::DynamicImage;

use crate::{
    depth_file,
    files::{OutputFile, is_same, read_picture},
    flags::ToleranceFlags,
    output::{Answer, advice},
};

#[derive(Debug, clap::Args)]
pub struct Diff {
    /// The picture that is right; or a depth map, as .npy or .exr
    a: PathBuf,
    /// The one to judge. Causes say what happened to this one
    b: PathBuf,
    /// Take two PNGs for depth maps, with 0..1 as their range
    #[arg(long)]
    depth: bool,
    /// Write FLIP's heat map into this PNG; for depth maps, where they differ
    #[arg(short = 'o', long, value_name = "FILE", visible_alias = "output")]
    heat_map: Option<PathBuf>,
    #[command(flatten)]
    tolerance: ToleranceFlags,
}

impl Diff {
    pub fn run(&self) -> Result<Answer> {
        let is_depth = |path: &Path| self.depth || depth_file::is_float_file(path);
        ensure!(
            is_depth(&self.a) == is_depth(&self.b),
            "one is a depth map and the other a picture; --depth takes a PNG for a depth map"
        );
        let is_input = |path: &PathBuf| is_same(path, &self.a) || is_same(path, &self.b);
        ensure!(!self.heat_map.iter().any(is_input), "the heat map would overwrite one of the two");
        let heat_file =
            self.heat_map.as_ref().map(|path| OutputFile::claim(path, &["png"])).transpose()?;

        let tolerance = self.tolerance.tolerance();
        let names = || format!("{} and {}", self.a.display(), self.b.display());
        let (judgement, flip) = if is_depth(&self.a) {
            let (a, b) = (
                DepthMap::from(&depth_file::read(&self.a)?),
                DepthMap::from(&depth_file::read(&self.b)?),
            );
            (a.judge(&b, tolerance).with_context(names)?, None)
        } else {
            let (a, b) =
                (Picture::from(&read_picture(&self.a)?), Picture::from(&read_picture(&self.b)?));
            (a.judge(&b, tolerance).with_context(names)?, Some(a.perceptual_error(&b)?))
        };
        if let Some(file) = heat_file {
            let map = flip.as_ref().map_or(&judgement.map, |flip| &flip.heat_map);
            file.write_png(&DynamicImage::from(map.clone()).into_rgba8())?;
        }

        let mut text = format!("{}: {judgement}\n", judgement.verdict);
        text.extend(
            flip.as_ref().map(|flip| {
                format!("FLIP error: mean {:.4}, at most {:.3}\n", flip.mean, flip.max)
            }),
        );
        text += &advice(&judgement.causes);
        text.extend(
            judgement
                .offset
                .map(|[x, y]| format!("\nThe offset is {x} pixels to the right and {y} down.\n")),
        );
        if judgement.verdict == Verdict::Different && judgement.causes.is_empty() {
            text += "\nNothing known explains the difference.\n";
        }
        let mut json = serde_json::to_value(&judgement)?;
        json["flip"] = serde_json::to_value(flip)?;
        json["fixes"] = judgement.causes.iter().map(|cause| cause.fix()).collect();
        Ok(Answer { text, json, status: (judgement.verdict == Verdict::Different).into() })
    }
}
