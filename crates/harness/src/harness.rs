//! Draws a shader's rewrites for a search.

use std::{collections::HashMap, slice};

use clipspace_gpu::{is_webgl, wgpu};
use clipspace_text::stable_adapter_name;
use clipspace_wgsl::{Family, Findings, Frame, Host, LoopGuard, Module, Rewrite, Search, Shader};
use web_time::Instant;

use crate::{Error, Options, Uniform, interface::Interface, pipeline::Pipeline, target::Target};

/// The largest side of a picture. A search keeps several pictures, and draws dozens.
const MAX_SIDE: u32 = 4096;

/// A lone fragment or compute shader, ready to be drawn on some adapters.
#[derive(Debug)]
pub struct Harness {
    shader: Shader,
    module: Module,
    options: Options,
    targets: Vec<(String, Target)>,
    /// The first adapter's pipeline for each family of sites.
    switchable: HashMap<Family, Pipeline>,
    start: Instant,
    interface_warnings: Vec<String>,
    adapter_warnings: Vec<String>,
}

impl Harness {
    /// Opens a device on each adapter. An adapter that fails is left out with a warning.
    ///
    /// # Errors
    /// If the shader draws no picture, the options do not fit it, or every adapter fails.
    pub async fn new(
        shader: Shader,
        options: Options,
        adapters: &[wgpu::Adapter],
    ) -> Result<Self, Error> {
        let (start, (width, height)) = (Instant::now(), options.size);
        if [width, height].iter().any(|side| !(1..=MAX_SIDE).contains(side)) {
            return Err(Error::Size(width, height, MAX_SIDE));
        }
        let (module, mut interface_warnings) =
            (Module::parse(shader.name(), shader.source())?, Vec::new());
        let interface = Interface::new(&module, &options, &mut interface_warnings)?;
        let (mut targets, mut first_error, mut adapter_warnings) = (Vec::new(), None, Vec::new());
        for adapter in adapters {
            let wgpu::AdapterInfo { backend, name, .. } = adapter.get_info();
            let name = stable_adapter_name(
                if is_webgl(backend) { "webgl" } else { backend.to_str() },
                &name,
            );
            match Target::open(adapter, &interface, module.free_binding(), options.size).await {
                Ok(target) => targets.push((name, target)),
                Err(error) => {
                    adapter_warnings.push(format!("{name} is left out: {error}"));
                    first_error.get_or_insert(error);
                }
            }
        }
        if targets.is_empty() {
            return Err(first_error
                .unwrap_or(clipspace_gpu::Error::NoAdapter(wgpu::Backends::all()).into()));
        }
        let switchable = HashMap::new();
        Ok(Self {
            shader,
            module,
            options,
            targets,
            switchable,
            start,
            interface_warnings,
            adapter_warnings,
        })
    }

    /// Finds the expressions that can change the picture.
    ///
    /// # Errors
    /// The same errors as [`frames`](Self::frames).
    pub async fn check(&mut self, search: &Search) -> Result<Findings, Error> {
        self.frames().await?;
        let mut findings = search.run(&[self.shader.clone()], self).await?;
        findings
            .warnings
            .splice(..0, self.interface_warnings.iter().chain(&self.adapter_warnings).cloned());
        Ok(findings)
    }

    /// Draws the shader as it is on the first adapter. The pictures are its colour attachments and its
    /// depth, or the 2D storage textures that it writes.
    ///
    /// # Errors
    /// If the adapter cannot draw it, or one of its loops does not end.
    pub async fn frames(&mut self) -> Result<Vec<Frame>, Error> {
        let family = Family::Indeterminate;
        let settings = Rewrite::none(slice::from_ref(&self.shader)).switches(family);
        let pipeline = self.switchable(family).await?;
        let drawn = self.targets[0].1.draw(&pipeline, &settings).await?;
        match drawn.stopped_line {
            Some(line) => Err(Error::EndlessLoop { line, limit: self.options.max_iterations }),
            None => Ok(drawn.frames),
        }
    }

    /// Replaces the options' uniforms for later draws. Overrides stay as they are, because they are compiled in.
    ///
    /// # Errors
    /// If a uniform does not fit the shader. The earlier ones then stay.
    pub fn set_uniforms(&mut self, uniforms: Vec<Uniform>) -> Result<(), Error> {
        let (options, mut warnings) = (self.options.clone().with_uniforms(uniforms), Vec::new());
        let interface = Interface::new(&self.module, &options, &mut warnings)?;
        self.targets.iter_mut().for_each(|(_, target)| target.set_contents(&interface));
        (self.options, self.interface_warnings) = (options, warnings);
        Ok(())
    }

    async fn switchable(&mut self, family: Family) -> Result<Pipeline, Error> {
        if let Some(pipeline) = self.switchable.get(&family) {
            return Ok(pipeline.clone());
        }
        let target = &self.targets[0].1;
        let guard = LoopGuard {
            max_iterations: self.options.max_iterations,
            reports: target.can_report_loops(),
        };
        // A loop with a barrier in it must stay in uniform control flow, and so cannot be guarded.
        let guard = (!self.module.has_barrier()).then_some(guard);
        let wgsl = self.shader.switchable(family, self.module.free_binding(), guard);
        let pipeline = match target.compile(&wgsl).await {
            Ok(pipeline) => pipeline,
            // If the shader itself does not compile, its own error is the one to read.
            Err(error) => {
                return Err(target.compile(self.shader.source()).await.err().unwrap_or(error));
            }
        };
        Ok(self.switchable.entry(family).or_insert(pipeline).clone())
    }

    async fn try_draw(
        &mut self,
        adapter: usize,
        rewrite: &Rewrite<'_>,
    ) -> Result<Vec<Frame>, Error> {
        if self.options.time_limit.is_some_and(|limit| self.start.elapsed() > limit) {
            return Err(Error::TimedOut);
        }
        let (pipeline, settings) = match rewrite.family().filter(|_| adapter == 0) {
            Some(family) => (self.switchable(family).await?, rewrite.switches(family)),
            None => {
                let replacement = rewrite.replacements().next().map(|(_, wgsl)| wgsl);
                let wgsl = replacement.as_deref().unwrap_or(self.shader.source());
                (self.targets[adapter].1.compile(wgsl).await?, Vec::new())
            }
        };
        Ok(self.targets[adapter].1.draw(&pipeline, &settings).await?.frames)
    }
}

/// The shaders of a rewrite must be the harness's one shader.
impl Host for Harness {
    fn adapters(&self) -> Vec<String> {
        self.targets.iter().map(|(name, _)| name.clone()).collect()
    }

    async fn draw(&mut self, adapter: usize, rewrite: &Rewrite<'_>) -> Result<Vec<Frame>, String> {
        self.try_draw(adapter, rewrite).await.map_err(|error| error.to_string())
    }
}
