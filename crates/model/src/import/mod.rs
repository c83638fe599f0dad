//! What the readers of all file formats share.
//!
//! A reader is given a [`Source`] and a [`LoadContext`], through which it finds the files that the
//! model refers to, decodes textures and reports warnings. It returns [`Contents`] or a [`ReadError`].

mod area;
mod contents;
mod context;
mod diagnostics;
mod flatten;
pub(crate) mod geometry;
mod read_error;
mod resolver;
pub(crate) mod signatures;
mod source;
mod summarize;
pub(crate) mod text;
mod texture_budget;
mod texture_cache;

pub(crate) use self::{
    area::AreaCalculator,
    contents::{Contents, find_variant},
    context::LoadContext,
    diagnostics::{Diagnostics, FileDiagnostics},
    flatten::flatten,
    read_error::ReadError,
    resolver::Resolver,
    source::Source,
    texture_budget::TextureBudget,
    texture_cache::{
        DecodedImage, ImageReference, TextureCache, image_dimensions, linear_to_srgb8,
    },
};
