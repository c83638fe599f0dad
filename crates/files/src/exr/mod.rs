//! EXR files. Without the `exr` feature, `disabled.rs` takes this module's place.

mod read;
mod write;

pub(crate) use self::{
    read::Exr,
    write::{write_depth, write_rgb, write_rgba},
};
