//! The flags for the renderer's settings.

use anyhow::Result;
use clipspace_renderer::{Cull, Filter, Mode, Msaa, Settings, ToneMap};

use super::{lighting::LightingFlags, values};

#[derive(Clone, Copy, Debug, PartialEq)]
enum Background {
    Color([u8; 4]),
    Environment,
}

fn background(text: &str) -> Result<Background, String> {
    match values::color(text) {
        Ok(color) => Ok(Background::Color(color)),
        Err(_) if text.eq_ignore_ascii_case("environment") => Ok(Background::Environment),
        Err(rule) => Err(format!("{rule}; or the background may be environment")),
    }
}

#[derive(Debug, clap::Args)]
#[command(next_help_heading = "Picture")]
pub struct LookFlags {
    /// What the picture shows
    #[arg(long, default_value = "shaded", ignore_case = true, value_parser = values::choice(
        &Vec::from_iter(Mode::all().map(|mode| (mode.name(), mode)))
    ))]
    view: Mode,
    /// #RRGGBB, #RRGGBBAA, transparent or environment [default: #23272f]
    #[arg(long, value_name = "COLOR", value_parser = background)]
    background: Option<Background>,
    /// Brighten the picture by this many stops, each of which doubles the light [default: 0]
    #[arg(long, value_name = "STOPS", allow_negative_numbers = true, value_parser = values::stops)]
    exposure: Option<f32>,
    /// Khronos's PBR Neutral, or clamping [default: none for Blinn-Phong shading, and otherwise neutral]
    #[arg(long, ignore_case = true, value_parser = values::choice(
        &Vec::from_iter(ToneMap::all().map(|one| (one.name(), one)))
    ))]
    tone_map: Option<ToneMap>,
    /// Average this many jittered renderings, for smoother shadows and highlights [default: 8 with shadows, and
    /// otherwise 1]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..=i64::from(Settings::MAX_SAMPLES)))]
    samples: Option<u32>,
    /// MSAA samples per pixel
    #[arg(long, default_value = "4", value_parser = values::choice(&[("1", Msaa::Off), ("4", Msaa::X4)]))]
    msaa: Msaa,
    /// Which faces to cull
    #[arg(long, default_value = "none", ignore_case = true, value_parser = values::choice(&[
        ("none", Cull::None), ("back", Cull::Back), ("front", Cull::Front),
    ]))]
    cull: Cull,
    /// Texture filtering [default: linear, unless a file asks for nearest]
    #[arg(long, ignore_case = true, value_parser = values::choice(&[
        ("linear", Filter::Linear), ("nearest", Filter::Nearest), ("anisotropic", Filter::Anisotropic),
    ]))]
    filter: Option<Filter>,
    /// The width of lines and of a wireframe [default: 1]
    #[arg(long, value_name = "PIXELS", value_parser = values::pixels)]
    line_width: Option<f32>,
    /// The size of points [default: 3]
    #[arg(long, value_name = "PIXELS", value_parser = values::pixels)]
    point_size: Option<f32>,
    #[command(flatten)]
    pub light: LightingFlags,
}

impl LookFlags {
    /// It loads the environment. [`LightingFlags::fit`] completes the lighting once the model is known.
    pub fn settings(&self) -> Result<Settings> {
        let defaults = Settings::default();
        let shows_environment = self.background == Some(Background::Environment);
        let color = match self.background {
            Some(Background::Color(color)) => color,
            _ => defaults.background,
        };
        Ok(Settings::default()
            .with_lighting(self.light.lighting()?.with_shows_environment(shows_environment))
            .with_exposure(self.exposure.unwrap_or(defaults.exposure))
            .with_tone_map(self.tone_map)
            .with_samples(self.samples)
            .with_mode(self.view)
            .with_msaa(self.msaa)
            .with_cull(self.cull)
            .with_filter(self.filter)
            .with_background(color)
            .with_line_width(self.line_width.unwrap_or(defaults.line_width))
            .with_point_size(self.point_size.unwrap_or(defaults.point_size)))
    }
}
