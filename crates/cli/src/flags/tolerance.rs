//! What still counts as equivalent.

use clipspace_compare::Tolerance;

use super::values;

#[derive(Debug, clap::Args)]
#[command(next_help_heading = "Tolerance")]
pub struct ToleranceFlags {
    /// By how many of 255 levels a channel may differ [default: 2]
    #[arg(long, value_name = "N", value_parser = values::not_negative)]
    levels: Option<f64>,
    /// The share of the pixels on edges that may differ by more [default: 0.05]
    #[arg(long, value_name = "SHARE", value_parser = values::not_negative)]
    edge_share: Option<f64>,
    /// By what part a depth may differ [default: 0.001]
    #[arg(long, value_name = "PART", value_parser = values::not_negative)]
    depth_tolerance: Option<f64>,
}

impl ToleranceFlags {
    pub fn tolerance(&self) -> Tolerance {
        let mut tolerance = Tolerance::default();
        tolerance.levels = self.levels.map_or(tolerance.levels, |levels| levels as f32);
        tolerance.depth = self.depth_tolerance.map_or(tolerance.depth, |part| part as f32);
        tolerance.edge_share = self.edge_share.unwrap_or(tolerance.edge_share);
        tolerance
    }
}
