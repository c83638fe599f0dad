//! A shader that is compiled once for a whole family of sites, and whose settings are in a uniform buffer.

use std::slice;

use clipspace_wgsl::{Family, LoopGuard, Module, Rewrite, Shader};

use crate::{
    Error,
    pipeline::Pipeline,
    target::{Drawn, Target},
};

#[derive(Debug)]
pub(crate) struct Switchable {
    pub target: Target,
    family: Family,
    wgsl: String,
    /// It is compiled for the first draw.
    pipeline: Option<Pipeline>,
}

impl Switchable {
    pub fn new(
        target: Target,
        shader: &Shader,
        module: &Module,
        family: Family,
        max_iterations: u32,
    ) -> Self {
        let (reports, has_barrier) = (target.can_report_loops(), module.has_barrier());
        let guard = LoopGuard { max_iterations, reports, has_barrier };
        let wgsl = shader.switchable(family, module.free_binding(), guard);
        Self { target, family, wgsl, pipeline: None }
    }

    /// Draws a rewrite of `shader`, or with `None` the shader as it is.
    pub async fn draw(
        &mut self,
        shader: &Shader,
        rewrite: Option<&Rewrite<'_>>,
    ) -> Result<Drawn, Error> {
        let pipeline = match self.pipeline.take() {
            Some(pipeline) => pipeline,
            None => match self.target.compile(&self.wgsl).await {
                Ok(pipeline) => pipeline,
                // If the shader itself does not compile, its own error is the one to read.
                Err(error) => {
                    return Err(self.target.compile(shader.source()).await.err().unwrap_or(error));
                }
            },
        };
        let settings =
            rewrite.unwrap_or(&Rewrite::none(slice::from_ref(shader))).switches(self.family);
        self.target.draw(self.pipeline.insert(pipeline), &settings).await
    }
}
