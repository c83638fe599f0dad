#![doc = include_str!("../README.md")]

#[cfg_attr(not(feature = "zip"), path = "archive_disabled.rs")]
mod archive;
mod cleanup;
mod deprecated;
mod error;
mod exif;
#[cfg_attr(not(feature = "exr"), path = "exr/disabled.rs")]
mod exr;
mod frames;
mod input;
mod npy;
mod output;
mod path;
mod picture;
mod pixels;
mod png;
mod profile;
mod source;
mod text;
mod write;

#[expect(deprecated, reason = "released programs use it")]
pub use crate::deprecated::Draft;
pub use crate::{
    archive::{unzip, zip},
    cleanup::{ScratchFolder, discard_scratch},
    error::{ChannelError, DepthRangeError, Error},
    exif::is_own_picture,
    input::{InputFile, Reader, is_zip},
    npy::{depth_array, read_array, read_depth_array},
    output::{Inputs, OutputFile, TemporaryFile, create_folder},
    path::{extension, is_same},
    picture::{looks_like_picture, read_picture},
    pixels::{Colors, Floats, Integers, Levels, check_pixels},
    png::{is_own_png, png_source, small_png, with_png_source},
    source::Source,
    text::read_text,
};
