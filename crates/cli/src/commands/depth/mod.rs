//! `clipspace depth`

mod chart;
mod samples;

use std::path::PathBuf;

use anyhow::{Result, bail};
use convention::{Convention, DepthDirection, DepthRange, Projection};
use serde_json::json;

use self::{
    chart::Chart,
    samples::{Axis, Sample},
};
use crate::{
    flags::{LensFlags, values},
    output::{Answer, rounded, table},
    output_file::OutputFile,
};

#[derive(Debug, clap::Args)]
#[command(after_help = "The lens defaults to a perspective one with --near 0.1 --far 100.")]
pub struct Depth {
    /// Draw the chart into this .png or .svg file
    #[arg(short, long, value_name = "CHART")]
    output: Option<PathBuf>,
    /// The distances of the table's rows, with commas
    #[arg(long, value_name = "D", value_delimiter = ',', allow_hyphen_values = true, value_parser = values::finite)]
    at: Vec<f64>,
    /// Only its depth range counts, as both directions are shown
    #[arg(long, value_name = "C", default_value = "webgpu")]
    convention: Convention,
    #[command(flatten)]
    lens: LensFlags,
}

impl Depth {
    pub fn run(&self) -> Result<Answer> {
        let chart_file = self
            .output
            .as_ref()
            .map(|path| OutputFile::claim(path, &["png", "svg"]))
            .transpose()?;
        let lens = self.lens.lens()?;
        let curve = |direction| {
            Projection::new(lens, self.convention.with_depth_direction(direction)).depth_curve()
        };
        let curves = [curve(DepthDirection::Forward)?, curve(DepthDirection::Reversed)?];
        let sample = |distance| Sample::at(distance, curves);
        let (axis, half_at) = (Axis::of(lens), curves[0].distance(0.5)?);

        let mut distances = self.at.clone();
        if distances.is_empty() {
            distances = [axis.landmarks(), vec![half_at]].concat();
            distances.sort_by(f64::total_cmp);
            distances.dedup_by_key(|distance| rounded(*distance, axis.digits()));
        }
        let is_seen = |distance: &f64| (lens.near()..=lens.far()).contains(distance);
        if let Some(distance) = self.at.iter().find(|distance| !is_seen(distance)) {
            bail!("--at {distance} is not between the planes, {} and {}", lens.near(), lens.far());
        }
        let samples: Vec<Sample> = distances.into_iter().map(sample).collect::<Result<_>>()?;
        let range =
            if self.convention.depth_range() == DepthRange::ZeroToOne { "0..1" } else { "-1..1" };
        let title = format!(
            "near {}, far {}, NDC depth {range}",
            rounded(lens.near(), 6),
            rounded(lens.far(), 6)
        );
        let last_line = match &chart_file {
            Some(file) => {
                let samples = axis.steps(600).map(sample).collect::<Result<_>>()?;
                Chart { title: title.clone(), axis, half_at, samples }.write(file)?;
                format!("chart: {}", file.path().display())
            }
            None => "-o CHART.png draws this as a chart.".to_owned(),
        };

        let headings = [
            ["", "depth", "", "gap", "", "", ""],
            [
                "distance",
                "forward",
                "reversed",
                "16-bit",
                "24-bit",
                "float forward",
                "float reversed",
            ],
        ];
        let lines = table(
            headings
                .map(|row| row.map(String::from))
                .into_iter()
                .chain(samples.iter().map(|sample| sample.row(axis.digits()))),
        );
        let text = format!(
            "{title}\n\n{lines}\nHalf of the depth range is gone by distance {}.\nA gap is how far apart two \
             surfaces must be for the buffer to tell them apart:\n~0 where depth is 0 and floats are dense, and inf where no step is left.\n{last_line}",
            rounded(half_at, 4)
        );
        Ok(Answer::new(
            text,
            json!({ "near": lens.near(), "far": lens.far(), "half_at": half_at, "samples": samples }),
        ))
    }
}
