//! Checks a lone shader in a worker process, which can be stopped even while its driver is busy.

use std::{thread, time::Duration};

use anyhow::anyhow;
use clipspace_harness::{Error as HarnessError, Harness, Options};
use clipspace_renderer::{Selection, wgpu::Backend};
use clipspace_wgsl::{Findings, Search, Shader};

use crate::{
    Advice, Error, Runner,
    job::{CheckShader, Request},
    timeout::timeout_message,
    worker::{Worker, WorkerResult},
};

/// The time after the limit in which a worker can finish its last draw, and return what it has found.
const GRACE: Duration = Duration::from_secs(3);

impl Runner {
    /// Draws a fragment shader, or a compute shader that writes a 2D storage texture, and finds the
    /// expressions that can change its picture. It searches on the best of the selected adapters, and
    /// compares the others with that one. Findings call the shader `name`.
    ///
    /// # Errors
    /// If the shader is not valid or cannot be drawn, or one draw outlasts the time limit. If the limit
    /// passes between two draws, the findings so far are returned, and are marked as incomplete.
    pub fn check_shader(
        &self,
        name: &str,
        source: &str,
        options: &Options,
    ) -> Result<Findings, Error> {
        let backends =
            Backend::ALL.into_iter().filter(|&one| self.selection.backends.contains(one.into()));
        let backends =
            backends.map(Backend::to_str).filter(|name| Selection::parse(name, "").is_ok());
        let request = CheckShader {
            name: name.into(),
            source: source.into(),
            options: options.clone().with_time_limit(self.time_limit),
            backends: Vec::from_iter(backends).join(","),
            adapter_name: self.selection.name.clone().unwrap_or_default(),
        };
        let worker = Worker::new()?.with_default_variables(mesa_compiler_option(source, options));
        let limit = self.time_limit.saturating_add(GRACE);
        let (reason, advice) = match worker.run(request, limit)? {
            WorkerResult::Done(Ok(findings)) => return Ok(findings),
            WorkerResult::Done(Err(failure)) => failure,
            WorkerResult::Failed(reason) => (reason, None),
            WorkerResult::Died(reason) if reason == timeout_message(limit) => (
                format!("{name} was not drawn: {}", timeout_message(self.time_limit)),
                Some(Advice::RaiseTimeLimit),
            ),
            WorkerResult::Died(reason) => (format!("{name} was not drawn: {reason}"), None),
        };
        Err(Error::Shader(
            advice.map_or(reason.clone(), |advice| self.wording.advise(reason, advice)),
        ))
    }
}

/// Mesa's software drivers spend most of a long shader's search in LLVM's optimiser. Without it the search takes
/// half the time, unless the picture is so large that drawing takes longer than compiling.
fn mesa_compiler_option(source: &str, options: &Options) -> Option<(&'static str, &'static str)> {
    const LONG_SHADER_BYTES: usize = 8 << 10;
    const SMALL_PICTURE_PIXELS: u64 = 256 * 144;

    let pixels = u64::from(options.size.0) * u64::from(options.size.1);
    (source.len() >= LONG_SHADER_BYTES && pixels <= SMALL_PICTURE_PIXELS)
        .then_some(("GALLIVM_PERF", "nopt"))
}

/// The worker's side of [`Runner::check_shader`].
pub(crate) fn check_file(
    request: CheckShader,
) -> anyhow::Result<<CheckShader as Request>::Response> {
    let CheckShader { name, source, options, backends, adapter_name } = request;
    let check = async move || {
        let shader = Shader::parse(name, source)?;
        let adapters = Selection::parse(&backends, &adapter_name)?.adapters()?;
        Harness::new(shader, options, &adapters).await?.check(&Search::default()).await
    };
    let thread = thread::Builder::new()
        .stack_size(Shader::STACK_BYTES)
        .spawn(|| pollster::block_on(check()))?;
    let result = thread.join().map_err(|_| anyhow!("the shader's compiler crashed"))?;
    Ok(result.map_err(|error: HarnessError| {
        let advice = match error {
            HarnessError::EndlessLoop { .. } => Some(Advice::RaiseIterationLimit),
            HarnessError::TimedOut => Some(Advice::RaiseTimeLimit),
            _ => None,
        };
        (error.to_string(), advice)
    }))
}
