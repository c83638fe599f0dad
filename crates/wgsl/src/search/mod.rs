//! Draws rewritten shaders, and bisects to the sites that matter.
//!
//! [`predict`] needs one adapter: it gives sites other allowed results, and sees which pixels change.
//! [`prove`] takes each other adapter that really differs, and makes sites portable until the two agree.

mod bisect;
mod predict;
mod prove;

use std::{
    cmp::Reverse,
    collections::{BTreeMap, BTreeSet},
    path::Path,
};

use clipspace_compare::Criteria;

use crate::{
    Error, Family, Finding, Findings, Frame, Rewrite, Shader,
    finding::line_and_column,
    frame::{Change, data_url},
    names::name_sources,
    rewrite::SiteId,
    rules::Setting,
    sites::Site,
};

/// Something that draws with the shaders: a lone shader's harness, or a whole program.
pub trait Host {
    /// The names of its adapters. Findings are searched for on the first, and the others are compared with it.
    fn adapters(&self) -> Vec<String>;

    /// Draws every scene on the adapter with this index, with the rewritten shaders in place of its own.
    ///
    /// # Errors
    /// The reason why it could not. That ends one part of the search, and earlier findings are kept.
    fn draw(
        &mut self,
        adapter: usize,
        rewrite: &Rewrite<'_>,
    ) -> impl Future<Output = Result<Vec<Frame>, String>>;
}

/// The options of a search for findings.
#[derive(Clone, Debug, Default, derive_setters::Setters)]
#[setters(prefix = "with_")]
#[non_exhaustive]
pub struct Search {
    /// How pictures are judged, and which pixels are ignored.
    pub criteria: Criteria,
}

impl Search {
    /// Finds the expressions of `shaders` that can change what `host` draws.
    ///
    /// # Errors
    /// If the host cannot draw the shaders as they are on its first adapter. A later failure is listed in
    /// [`Findings::unchecked`].
    pub async fn run(&self, shaders: &[Shader], host: &mut impl Host) -> Result<Findings, Error> {
        let adapters = host.adapters();
        let findings = Findings {
            adapter: adapters.first().cloned().unwrap_or_default(),
            ..Findings::default()
        };
        let mut session = Session {
            shaders,
            host,
            criteria: &self.criteria,
            original: Vec::new(),
            unstable: Vec::new(),
            found: BTreeMap::new(),
            findings,
        };
        session.draw_original().await.map_err(Error::Draw)?;
        for (family, subject) in
            [(Family::Indeterminate, "indeterminate values"), (Family::Accuracy, "precision")]
        {
            if let Err(reason) = session.predict(family).await {
                session
                    .findings
                    .unchecked
                    .push(format!("the search for {subject} ended early: {reason}"));
            }
        }
        for (index, name) in adapters.iter().enumerate().skip(1) {
            if let Err(reason) = session.prove(index, name).await {
                session
                    .findings
                    .unchecked
                    .push(format!("the comparison with {name} ended early: {reason}"));
            }
        }
        Ok(session.finish())
    }

    /// Like [`run`](Self::run), for the shaders that a program created: each one's label and source. A shader
    /// takes the name of a `.wgsl` file under `folder` that has its text. One that cannot be parsed is listed
    /// in [`Findings::unchecked`].
    ///
    /// # Errors
    /// The same errors as [`run`](Self::run).
    pub async fn run_on_sources(
        &self,
        sources: impl IntoIterator<Item = (String, String)>,
        folder: &Path,
        host: &mut impl Host,
    ) -> Result<Findings, Error> {
        let (mut shaders, mut invalid) = (Vec::new(), Vec::new());
        for (name, source) in name_sources(sources, folder) {
            match Shader::parse(name, source) {
                Ok(shader) => shaders.push(shader),
                Err(error) => invalid.push(error.to_string()),
            }
        }
        let mut findings = self.run(&shaders, host).await?;
        findings.unchecked.extend(invalid);
        Ok(findings)
    }
}

/// A site that matters.
#[derive(Default)]
struct Found {
    change: Change,
    proven_on: Vec<String>,
}

/// The state of one search.
struct Session<'a, H> {
    shaders: &'a [Shader],
    host: &'a mut H,
    criteria: &'a Criteria,
    /// What the first adapter draws with no site changed.
    original: Vec<Frame>,
    /// The scenes that vary from draw to draw, which are left out.
    unstable: Vec<String>,
    found: BTreeMap<SiteId, Found>,
    findings: Findings,
}

/// Gives each of some sites the same setting.
fn set_all(sites: &[SiteId], setting: Setting) -> impl Iterator<Item = (SiteId, Setting)> {
    sites.iter().map(move |&site| (site, setting))
}

impl<'a, H: Host> Session<'a, H> {
    fn site(&self, id: SiteId) -> &'a Site {
        &self.shaders[id.shader].sites[id.index]
    }

    /// The sites that a comment allows, or all the others.
    fn sites(&self, is_allowed: bool) -> impl Iterator<Item = SiteId> + use<'a, H> {
        self.shaders.iter().enumerate().flat_map(move |(shader, one)| {
            let indices =
                (0..one.sites.len()).filter(move |&at| one.sites[at].is_allowed == is_allowed);
            indices.map(move |index| SiteId { shader, index })
        })
    }

    /// The sites that can be findings.
    fn candidates(&self) -> impl Iterator<Item = SiteId> + use<'a, H> {
        self.sites(false)
    }

    /// An allowed site is always portable, so that it neither hides a finding nor makes adapters differ.
    async fn draw(
        &mut self,
        adapter: usize,
        family: Option<Family>,
        mut settings: Vec<(SiteId, Setting)>,
    ) -> Result<Vec<Frame>, String> {
        settings.extend(self.sites(true).map(|site| (site, Setting::Portable)));
        self.findings.draws += 1;
        let rewrite = Rewrite { shaders: self.shaders, settings, family };
        let mut frames = self.host.draw(adapter, &rewrite).await?;
        frames.retain(|frame| !self.unstable.contains(&frame.scene));
        Ok(frames)
    }

    /// Draws twice, because every site would seem to matter in a scene that differs from itself.
    async fn draw_original(&mut self) -> Result<(), String> {
        let mut frames = self.draw(0, Some(Family::Indeterminate), Vec::new()).await?;
        let again = self.draw(0, Some(Family::Indeterminate), Vec::new()).await?;
        self.unstable = Change::between(&frames, &again, self.criteria).0.into_keys().collect();
        for scene in &self.unstable {
            self.findings.unchecked.push(format!("{scene:?} differs from one draw to the next"));
            frames.retain(|frame| frame.scene != *scene);
        }
        for frame in frames.iter().filter(|frame| frame.picture().is_blank()) {
            self.findings.warnings.push(format!("the picture {:?} is all one colour", frame.scene));
        }
        self.original = frames;
        Ok(())
    }

    fn finish(self) -> Findings {
        let Self { shaders, original, found, mut findings, .. } = self;
        // Several inaccuracies that reach one discontinuity are one finding.
        let mut merged = BTreeMap::<_, (Finding, Change)>::new();
        for (id, Found { change, proven_on }) in found {
            let shader = &shaders[id.shader];
            let new = Finding::new(shader, &shader.sites[id.index]);
            let key = (id.shader, new.span.start, new.span.end, new.kind as u8);
            let (finding, all) = merged.entry(key).or_insert((new, Change::default()));
            finding.proven_on.extend(proven_on);
            finding.proven_on.sort_unstable();
            finding.proven_on.dedup();
            all.merge(change);
        }
        findings.list.extend(merged.into_values().map(|(finding, change)| Finding {
            pixels: change.pixel_count(),
            highlight: change.highlight(),
            ..finding
        }));
        for shader in shaders {
            findings.list.extend(shader.static_sites.iter().map(|site| Finding::new(shader, site)));
            findings.expressions += shader.expression_count();
            if findings.list.iter().any(|finding| finding.shader == shader.name()) {
                findings.sources.insert(shader.name().into(), shader.source().into());
            }
            findings.unchecked.extend(describe_skipped_sites(shader));
        }
        findings.list.sort_by_key(|finding| Reverse(finding.pixels));

        let highlights = findings.list.iter().flat_map(|finding| &finding.highlight);
        let highlights = Vec::from_iter(
            highlights.chain(findings.differences.iter().flat_map(|one| &one.highlight)),
        );
        let is_shown = |frame: &&Frame| {
            original.len() == 1 || highlights.iter().any(|one| one.scene == frame.scene)
        };
        let picture = |frame: &Frame| (frame.scene.clone(), data_url(&frame.picture().to_rgba8()));
        findings.scene_count = original.len();
        findings.pictures = original.iter().filter(is_shown).map(picture).collect();
        findings
    }
}

fn describe_skipped_sites(shader: &Shader) -> Option<String> {
    let line = |site: &Site| line_and_column(shader.source(), site.span.start).0;
    let lines = BTreeSet::from_iter(shader.skipped_sites.iter().map(line));
    let list = Vec::from_iter(lines.iter().map(usize::to_string)).join(", ");
    (!lines.is_empty()).then(|| {
        format!(
            "an expression cannot be rewritten in {}, line {list}. The usual causes are a function call in the \
             target of an assignment, and a declaration that has the name of a built-in function",
            shader.name()
        )
    })
}
