//! `clipspace diff`

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use clipspace_compare::{DepthMap, Picture, Verdict};
use image::DynamicImage;

use crate::{
    depth_file,
    files::read_picture,
    flags::ToleranceFlags,
    guards,
    output::{Answer, advice},
    output_file::{Inputs, OutputFile},
};

/// FLIP takes many times as long as the verdict, so beyond 1920×1080 it has to be asked for.
const MOST_PIXELS_UNASKED: u32 = 1 << 21;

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
    /// Measure FLIP's error even if the pictures are larger than 1920x1080, which takes seconds
    #[arg(long)]
    flip: bool,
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
        let claim = |path: &PathBuf| {
            Inputs::new([&self.a, &self.b]).spare(path)?;
            OutputFile::claim(path, &["png"])
        };
        let heat_file = self.heat_map.as_ref().map(claim).transpose()?;
        guards::start_threads()?;

        let tolerance = self.tolerance.tolerance();
        let names = || format!("{} and {}", self.a.display(), self.b.display());
        let (judgement, flip) = if is_depth(&self.a) {
            let [a, b] = self.both(|path| Ok(DepthMap::from(&depth_file::read(path)?)))?;
            (a.judge(&b, tolerance).with_context(names)?, None)
        } else {
            let [a, b] = self.both(|path| Ok(Picture::from(read_picture(path)?)))?;
            let judgement = a.judge(&b, tolerance).with_context(names)?;
            let (width, height) = a.dimensions();
            let is_wanted =
                self.flip || heat_file.is_some() || width * height <= MOST_PIXELS_UNASKED;
            (judgement, is_wanted.then(|| a.perceptual_error(&b)).transpose()?)
        };
        if let Some(file) = heat_file {
            let map = flip.as_ref().map_or_else(|| judgement.map(), |flip| flip.heat_map.clone());
            file.draft_png(&DynamicImage::from(map).into_rgba8())?.keep()?;
        }

        let mut text = format!("{}: {judgement}\n", judgement.verdict);
        text += &match &flip {
            Some(flip) => format!("FLIP error: mean {:.4}, at most {:.3}\n", flip.mean, flip.max),
            None if is_depth(&self.a) => String::new(),
            None => "FLIP error: at this size only with --flip\n".to_owned(),
        };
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

    fn both<T: Send>(&self, read: impl Fn(&Path) -> Result<T> + Sync) -> Result<[T; 2]> {
        let (a, b) = rayon::join(|| read(&self.a), || read(&self.b));
        Ok([a?, b?])
    }
}
