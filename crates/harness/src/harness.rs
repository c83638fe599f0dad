//! Draws a shader's rewrites for a search.

use clipspace_gpu::{backend_name, wgpu};
use clipspace_text::stable_adapter_name;
use clipspace_wgsl::{Family, Findings, Frame, Host, Module, Rewrite, Search, Shader};
use web_time::Instant;

use crate::{
    Error, Options, Uniform,
    interface::Interface,
    switchable::Switchable,
    target::{Drawn, Target},
};

/// The largest side of a picture. A search keeps several pictures, and draws dozens.
const MAX_SIDE: u32 = 4096;

/// A lone fragment or compute shader, ready to be drawn on some adapters.
#[derive(Debug)]
pub struct Harness {
    shader: Shader,
    module: Module,
    options: Options,
    /// Each adapter, with its name.
    targets: Vec<(String, Target)>,
    /// The first adapter's shader for each family of sites.
    indeterminate: Switchable,
    accuracy: Switchable,
    /// Whether those two have a device each.
    has_two_devices: bool,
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
        let open = |adapter| Target::open(adapter, &interface, module.free_binding(), options.size);

        let (mut targets, mut first, mut first_error, mut adapter_warnings) =
            (Vec::new(), None, None, Vec::new());
        for adapter in adapters {
            match open(adapter).await {
                Ok(target) => {
                    first.get_or_insert((adapter, target.clone()));
                    targets.push((name_of(adapter), target));
                }
                Err(error) => {
                    adapter_warnings.push(format!("{} is left out: {error}", name_of(adapter)));
                    first_error.get_or_insert(error);
                }
            }
        }
        let no_adapter = clipspace_gpu::Error::NoAdapter(wgpu::Backends::all());
        let (adapter, target) = first.ok_or_else(|| first_error.unwrap_or(no_adapter.into()))?;
        // Compiling is most of a search's time, and a software Vulkan driver does it on its queue's thread.
        let wgpu::AdapterInfo { backend, device_type, .. } = adapter.get_info();
        let has_two_devices =
            (backend, device_type) == (wgpu::Backend::Vulkan, wgpu::DeviceType::Cpu);
        let second = if has_two_devices { open(adapter).await? } else { target.clone() };
        let [indeterminate, accuracy] =
            [(target, Family::Indeterminate), (second, Family::Accuracy)].map(
                |(target, family)| {
                    Switchable::new(target, &shader, &module, family, options.max_iterations)
                },
            );
        Ok(Self {
            shader,
            module,
            options,
            targets,
            indeterminate,
            accuracy,
            has_two_devices,
            start,
            interface_warnings,
            adapter_warnings,
        })
    }

    /// Finds the expressions that can change the picture.
    ///
    /// # Errors
    /// The same errors as [`frames`](Self::frames), or if the time limit passes before the search starts.
    pub async fn check(&mut self, search: &Search) -> Result<Findings, Error> {
        if self.has_two_devices {
            #[cfg(not(target_family = "wasm"))]
            self.compile_in_parallel();
        }
        self.frames().await?;
        self.check_time()?;
        let shaders = [self.shader.clone()];
        let mut findings = search.run(&shaders, self).await?;
        let warnings = self.interface_warnings.iter().chain(&self.adapter_warnings);
        findings.warnings.splice(..0, warnings.cloned());
        Ok(findings)
    }

    /// Draws the shader as it is on the first adapter. The pictures are its colour attachments and its
    /// depth, or the 2D storage textures that it writes.
    ///
    /// # Errors
    /// If the adapter cannot draw it, or one of its loops does not end.
    pub async fn frames(&mut self) -> Result<Vec<Frame>, Error> {
        match self.indeterminate.draw(&self.shader, None).await? {
            Drawn { stopped_line: Some(line), .. } => {
                Err(Error::EndlessLoop { line, limit: self.options.max_iterations })
            }
            Drawn { frames, .. } => Ok(frames),
        }
    }

    /// Replaces the options' uniforms for later draws. Overrides stay as they are, because they are compiled in.
    ///
    /// # Errors
    /// If a uniform does not fit the shader. The earlier ones then stay.
    pub fn set_uniforms(&mut self, uniforms: Vec<Uniform>) -> Result<(), Error> {
        let (options, mut warnings) = (self.options.clone().with_uniforms(uniforms), Vec::new());
        let interface = Interface::new(&self.module, &options, &mut warnings)?;
        let targets = self.targets.iter_mut().map(|(_, target)| target);
        for target in targets.chain([&mut self.indeterminate.target, &mut self.accuracy.target]) {
            target.set_contents(&interface);
        }
        (self.options, self.interface_warnings) = (options, warnings);
        Ok(())
    }

    /// Draws once with each family's shader, which makes the driver compile it. An error comes again with the
    /// next draw, and is reported then.
    #[cfg(not(target_family = "wasm"))]
    fn compile_in_parallel(&mut self) {
        use std::thread;

        let Self { shader, indeterminate, accuracy, .. } = self;
        let compile =
            |switchable: &mut Switchable| drop(clipspace_gpu::wait(switchable.draw(shader, None)));
        thread::scope(|scope| {
            let _ = thread::Builder::new()
                .stack_size(Shader::STACK_BYTES)
                .spawn_scoped(scope, || compile(accuracy));
            compile(indeterminate);
        });
    }

    fn check_time(&self) -> Result<(), Error> {
        let is_late = self.options.time_limit.is_some_and(|limit| self.start.elapsed() > limit);
        if is_late { Err(Error::TimedOut) } else { Ok(()) }
    }

    async fn try_draw(&mut self, adapter: usize, rewrite: &Rewrite<'_>) -> Result<Drawn, Error> {
        self.check_time()?;
        match rewrite.family().filter(|_| adapter == 0) {
            Some(Family::Indeterminate) => {
                self.indeterminate.draw(&self.shader, Some(rewrite)).await
            }
            Some(Family::Accuracy) => self.accuracy.draw(&self.shader, Some(rewrite)).await,
            None => {
                let (target, replacement) =
                    (&mut self.targets[adapter].1, rewrite.replacements().next());
                let wgsl = replacement.as_ref().map_or(self.shader.source(), |(_, wgsl)| wgsl);
                let pipeline = target.compile(wgsl).await?;
                target.draw(&pipeline, &[]).await
            }
        }
    }
}

fn name_of(adapter: &wgpu::Adapter) -> String {
    let wgpu::AdapterInfo { backend, name, .. } = adapter.get_info();
    stable_adapter_name(backend_name(backend), &name)
}

/// The shaders of a rewrite must be the harness's one shader.
impl Host for Harness {
    fn adapters(&self) -> Vec<String> {
        self.targets.iter().map(|(name, _)| name.clone()).collect()
    }

    async fn draw(&mut self, adapter: usize, rewrite: &Rewrite<'_>) -> Result<Vec<Frame>, String> {
        self.try_draw(adapter, rewrite)
            .await
            .map(|drawn| drawn.frames)
            .map_err(|error| error.to_string())
    }
}
