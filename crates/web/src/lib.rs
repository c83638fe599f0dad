//! The site's wasm module for everything that needs a GPU: the viewer, the examples, the shader check and the
//! suite. It runs on the page's main thread. The tools that need no GPU are a second module, in `../tools`.

#![cfg(target_family = "wasm")]

mod api;
mod canvases;
mod controls;
mod examples;
mod model_files;
mod page;
mod shader;
mod suite;
