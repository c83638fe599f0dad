#![doc = include_str!("../README.md")]

#[cfg(feature = "wgpu")]
mod draw;
mod failure;
#[cfg(feature = "wgpu")]
mod shaders;
mod snapshot;
mod store;
#[cfg(feature = "wgpu")]
mod target;
mod update;
mod verdicts;

pub use clipspace_compare::{Adapter, Criteria, Region, Tolerance, image};
#[cfg(feature = "wgpu")]
pub use clipspace_gpu::wgpu;
#[cfg(feature = "wgpu")]
pub use clipspace_hook::{include_wgsl, wgsl};

pub use crate::{failure::Failure, snapshot::Snapshot, update::Update};
