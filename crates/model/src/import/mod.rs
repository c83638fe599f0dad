//! What the readers of all file formats share.
//!
//! A reader is given a [`Source`] and a [`LoadContext`], through which it finds the files that the
//! model refers to, decodes textures and reports warnings. It returns [`Contents`] or a [`ReadError`].

mod area;
mod contents;
mod context;
mod decoder_panic;
mod diagnostics;
mod flatten;
pub(crate) mod geometry;
mod ktx2;
mod merge;
mod options;
mod read_error;
mod resolver;
pub(crate) mod signatures;
mod source;
mod summarize;
pub(crate) mod text;
mod texture_budget;
mod texture_cache;

pub(crate) use self::{
    contents::Contents,
    context::LoadContext,
    decoder_panic::decode_untrusted,
    diagnostics::{Diagnostics, FileDiagnostics},
    flatten::flatten,
    merge::merge,
    options::{Options, find_by_name_or_number},
    read_error::ReadError,
    resolver::Resolver,
    source::Source,
    texture_budget::TextureBudget,
    texture_cache::{
        DecodedImage, ImageReference, TextureCache, image_dimensions, linear_to_srgb8,
    },
};
