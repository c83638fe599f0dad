//! Turns the polygons, polylines and points of any file format into meshes.
//!
//! A format reader fills a [`Geometry`] and calls [`Geometry::into_model`], so every format gets the
//! same triangulation, normal generation and repairs.

mod delaunay;
mod elements;
mod mesh_builder;
mod normals;
#[cfg(feature = "gltf")]
mod tangents;
mod triangulate;

pub(crate) use self::elements::{Element, Geometry, MAX_COORDINATE, Smoothing, finite_uv};
