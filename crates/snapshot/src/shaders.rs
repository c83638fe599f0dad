//! Checks the shaders of a test's drawing code, by calling it again with rewritten ones.

use clipspace_compare::image::RgbaImage;
use clipspace_gpu::{wait, wgpu};
use clipspace_hook::{Seen, intercept};
use clipspace_wgsl::{Findings, Frame, Host, Rewrite, Search};

use crate::{
    Snapshot,
    store::{SHADERS, Store, note, package_root},
};

struct Drawing<'a, F> {
    scene: &'a str,
    adapters: Vec<(String, &'a wgpu::Adapter)>,
    picture: F,
}

impl<F: FnMut(&wgpu::Adapter) -> Result<RgbaImage, String>> Host for Drawing<'_, F> {
    fn adapters(&self) -> Vec<String> {
        self.adapters.iter().map(|(name, _)| name.clone()).collect()
    }

    async fn draw(&mut self, adapter: usize, rewrite: &Rewrite<'_>) -> Result<Vec<Frame>, String> {
        let replacements =
            rewrite.replacements().map(|(shader, wgsl)| (shader.source().into(), wgsl));
        let (picture, _) =
            intercept(replacements.collect(), || (self.picture)(self.adapters[adapter].1));
        Ok(vec![Frame::new(self.scene, &picture?)])
    }
}

impl Snapshot {
    /// Makes [`draw`](Self::draw) also fail if a line of a shader can look different on another GPU.
    ///
    /// The drawing code is called again several times. On each call it must create its shader modules
    /// anew, on the calling thread, from sources that it passes through [`wgsl`](crate::wgsl).
    pub const fn with_shader_check(mut self) -> Self {
        self.checks_shaders = true;
        self
    }

    /// The failure message for the shaders that were `seen`, or `None` if they are clean. The search is on the
    /// first of the named adapters.
    pub(crate) fn shader_fault(
        &self,
        seen: Vec<Seen>,
        adapters: Vec<(String, &wgpu::Adapter)>,
        picture: impl FnMut(&wgpu::Adapter) -> Result<RgbaImage, String>,
    ) -> Option<String> {
        if seen.is_empty() {
            return Some(
                "no shader was seen; pass each one's source through `clipspace_snapshot::wgsl`"
                    .into(),
            );
        }
        let sources = seen.into_iter().map(|Seen { label, source, .. }| (label, source));
        let host = &mut Drawing { scene: &self.name, adapters, picture };
        let search = Search::default().with_criteria(self.criteria.clone());
        let run = async {
            let findings = search.run_on_sources(sources, &package_root(), host).await;
            Ok::<_, clipspace_gpu::Error>(findings.unwrap_or_else(Findings::unchecked))
        };
        let findings = wait(run).unwrap_or_else(Findings::unchecked);
        findings.warnings.iter().for_each(|warning| note(format_args!("{warning}")));
        if findings.list.is_empty() && findings.unchecked.is_empty() {
            return None;
        }
        let unchecked = findings.unchecked.iter().map(|reason| format!("\nnot checked: {reason}"));
        let report = self.write_findings(&findings).unwrap_or_else(|error| error.to_string());
        Some(format!(
            "its shaders do not pass.\n\n{findings}{}\n{report}",
            String::from_iter(unchecked)
        ))
    }

    /// Writes the report, and returns the line that names it.
    fn write_findings(&self, findings: &Findings) -> Result<String, Box<dyn std::error::Error>> {
        let file = Store::open(&self.folder, &self.name)?.reserve(SHADERS)?;
        file.write_bytes(findings.to_html().as_bytes())?.persist()?;
        Ok(format!("report: {}", file.path().display()))
    }
}
