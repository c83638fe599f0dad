//! Searches shaders on this machine's adapters.

#![expect(clippy::unwrap_used, reason = "the helpers of tests may panic too")]

mod corpus;
mod interface;
mod rules;
mod translator;

use std::sync::{LazyLock, Mutex, MutexGuard, PoisonError};

use clipspace_compare::image::RgbaImage;
use clipspace_gpu::wgpu::Adapter;
use clipspace_harness::{Error, Harness, Options};
use clipspace_wgsl::{Findings, Search, Shader};
use pollster::block_on;

/// The adapters, for one test at a time, because all the devices of a GL adapter share its context.
fn adapters() -> MutexGuard<'static, Vec<Adapter>> {
    static ADAPTERS: LazyLock<Mutex<Vec<Adapter>>> =
        LazyLock::new(|| Mutex::new(clipspace_testkit::adapters()));
    ADAPTERS.lock().unwrap_or_else(PoisonError::into_inner)
}

fn open(source: &str, options: Options, adapters: &[Adapter]) -> Result<Harness, Error> {
    block_on(Harness::new(Shader::parse("test.wgsl", source)?, options, adapters))
}

/// The findings of a search, which must be complete.
#[track_caller]
fn check(source: &str, options: Options, adapters: &[Adapter]) -> Findings {
    let findings = open(source, options, adapters)
        .and_then(|mut harness| block_on(harness.check(&Search::default())))
        .unwrap_or_else(|error| panic!("{error}\n{source}"));
    assert!(findings.unchecked.is_empty(), "{:?}\n{source}", findings.unchecked);
    findings
}

/// The shader's first picture.
fn draw(source: &str, options: Options, adapter: &Adapter) -> Result<RgbaImage, Error> {
    let frames = block_on(open(source, options, std::slice::from_ref(adapter))?.frames())?;
    Ok(frames[0].picture().to_rgba8())
}

fn sized(width: u32, height: u32) -> Options {
    Options::default().with_size((width, height))
}
