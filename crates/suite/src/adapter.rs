//! Converts wgpu's adapter information to the form that reports use.

use std::env::consts::{ARCH, OS};

use clipspace_compare::Adapter;
use clipspace_gpu::backend_name;
use clipspace_renderer::wgpu::{AdapterInfo, DeviceType};

/// Describes an adapter of this machine for a report.
#[must_use]
pub fn describe(info: &AdapterInfo) -> Adapter {
    let kind = match info.device_type {
        DeviceType::DiscreteGpu => "discrete",
        DeviceType::IntegratedGpu => "integrated",
        DeviceType::VirtualGpu => "virtual",
        DeviceType::Cpu => "software",
        DeviceType::Other => "other",
    };
    Adapter::default()
        .with_backend(backend_name(info.backend))
        .with_name(&info.name)
        .with_kind(kind)
        .with_driver(format!("{} {}", info.driver, info.driver_info).trim())
        .with_system(format!("{OS} {ARCH}"))
}
