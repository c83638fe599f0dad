//! The command, run as a user runs it.

#![expect(clippy::unwrap_used, reason = "the helpers of tests may panic too")]

mod adapters;
mod animation;
mod archives;
mod batches;
mod cameras;
mod compare;
mod datasets;
mod diff;
mod doctor;
mod drivers;
mod faults;
mod folders;
mod formats;
mod help;
mod info;
#[cfg(target_os = "linux")]
mod interrupts;
mod lighting;
mod mandelbrot;
mod matrices;
#[cfg(target_os = "linux")]
mod pages;
mod pastes;
mod programs;
mod released;
mod render;
mod scenes;
mod shaders;
mod support;
#[cfg(all(feature = "window", target_os = "linux"))]
mod view;
#[cfg(all(feature = "window", target_os = "linux"))]
mod x11;
