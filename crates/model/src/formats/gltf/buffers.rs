//! The buffers of a glTF file, with their buffer views, and the bounds checks of its accessors.

use std::{borrow::Cow, collections::HashMap, mem, ops::Range};

use base64::{
    Engine,
    engine::{DecodePaddingMode, GeneralPurpose, GeneralPurposeConfig},
};
use gltf_json::{
    Index,
    accessor::{self, ComponentType},
    buffer::View,
    validation::Checked::Valid,
};
use serde_json::Value;

use super::{
    accessor::{Accessor, Array},
    document::{Document, item},
};
use crate::{
    ErrorKind,
    escape::quoted,
    import::{LoadContext, text::Name},
};

/// The target of a URI: the decoded bytes of a data URI, or the name of a file.
pub(super) enum Resource {
    Data(Vec<u8>),
    File(Name),
}

impl Resource {
    /// The file that a URI names, or `None` for a data URI.
    pub fn file_of(uri: &str) -> Option<Name> {
        match (!uri.starts_with("data:")).then(|| Self::from_uri(uri))? {
            Ok(Self::File(name)) => Some(name),
            _ => None,
        }
    }

    /// Decodes a URI. Nothing is fetched from a network: a URL is treated as a file path.
    pub fn from_uri(uri: &str) -> Result<Self, &'static str> {
        const LENIENT: GeneralPurposeConfig = GeneralPurposeConfig::new()
            .with_decode_padding_mode(DecodePaddingMode::Indifferent)
            .with_decode_allow_trailing_bits(true);

        let unescaped = |text| Cow::from(percent_encoding::percent_decode_str(text));
        match uri.strip_prefix("data:").and_then(|rest| rest.split_once(',')) {
            Some((kind, data)) if kind.ends_with("base64") => {
                let engine = GeneralPurpose::new(&base64::alphabet::STANDARD, LENIENT);
                engine.decode(unescaped(data)).map(Self::Data).or(Err("is not valid base64"))
            }
            Some((_, data)) => Ok(Self::Data(unescaped(data).into_owned())),
            None => {
                Ok(Self::File(Name::new(&unescaped(uri.strip_prefix("file://").unwrap_or(uri)))))
            }
        }
    }
}

/// A part of one of [`Buffers::contents`].
#[derive(Clone)]
struct Span {
    content: usize,
    range: Range<usize>,
}

/// A tightly packed array that a decompressor has made.
pub(super) struct DecodedArray {
    pub bytes: Vec<u8>,
    pub kind: ComponentType,
    /// The number of components in each element, from 1 to 4.
    pub width: usize,
}

/// The contents of all buffers. A buffer or a view that cannot be read is an error only when it is used.
pub(super) struct Buffers {
    /// The model file, each buffer file, and each array that was decompressed. A file that several buffers
    /// name is read once.
    contents: Vec<Vec<u8>>,
    /// Each buffer, or the reason that it cannot be read.
    buffers: Vec<Result<Span, String>>,
    /// Each buffer view or the reason that it cannot be read, and its stride, which is 0 if it is tightly packed.
    views: Vec<(Result<Span, String>, usize)>,
    accessors: Vec<gltf_json::Accessor>,
    /// The total size in bytes of the buffers as they are stored.
    pub stored_len: usize,
    /// The total size in bytes of what was decompressed.
    pub decoded_len: usize,
}

impl Buffers {
    /// Reads the buffers, and takes the buffer views and accessors out of `document`, which was parsed from `file`.
    pub fn load(document: &mut Document, file: Vec<u8>, context: &mut LoadContext<'_, '_>) -> Self {
        let (root, mut files) = (&mut document.root, HashMap::<_, Span>::new());
        let chunk = document.binary_chunk.clone().map(|range| Span { content: 0, range });
        let mut contents = vec![if chunk.is_some() { file } else { Vec::new() }];
        let longest = root.buffers.iter().map(|buffer| buffer.byte_length.0).max().unwrap_or(0);
        let load = |(index, buffer): (usize, &gltf_json::Buffer)| {
            let Some(uri) = &buffer.uri else {
                return chunk.clone().ok_or(format!("buffer {index} has no data"));
            };
            let whole = |bytes: &[u8]| Span { content: contents.len(), range: 0..bytes.len() };
            let bytes =
                match Resource::from_uri(uri).map_err(|cause| format!("buffer {index} {cause}"))? {
                    Resource::Data(bytes) => bytes,
                    Resource::File(name) => {
                        let label = format!("the buffer {}", quoted(name.bytes()));
                        let found = context.resolver.find(&name, None, context.path);
                        let found = found.map_err(|error| format!("{label} {error}"))?;
                        found.report_if_moved(&label, context.path, None, context.diagnostics);
                        let identity = context.resolver.identity(&found.path);
                        if let Some(known) = files.get(&identity) {
                            return Ok(known.clone());
                        }
                        let bytes = context.resolver.read(&found.path, longest);
                        let bytes = bytes.map_err(|cause| format!("{label} {cause}"))?;
                        if bytes.starts_with(b"version https://git-lfs") {
                            return Err(format!(
                                "{label} is a Git LFS pointer; fetch it with `git lfs pull`"
                            ));
                        }
                        context.dependencies.push(identity.clone());
                        files.insert(identity, whole(&bytes));
                        bytes
                    }
                };
            let span = whole(&bytes);
            contents.push(bytes);
            Ok(span)
        };
        let buffers = root.buffers.iter().enumerate().map(load).collect();
        let stored_len = chunk.map_or(0, |chunk| chunk.range.len())
            + contents[1..].iter().map(Vec::len).sum::<usize>();
        let (views, accessors) = (Vec::new(), mem::take(&mut root.accessors));
        let mut this = Self { contents, buffers, views, accessors, stored_len, decoded_len: 0 };
        let resolve = |(index, view): (usize, View)| {
            let (buffer, offset) =
                (view.buffer.value() as u64, view.byte_offset.unwrap_or_default().0);
            let stride = view.byte_stride.map_or(0, |stride| stride.0);
            (this.span(index, buffer, offset, view.byte_length.0), stride)
        };
        this.views =
            mem::take(&mut root.buffer_views).into_iter().enumerate().map(resolve).collect();
        this
    }

    /// The bytes of a buffer view.
    pub fn view(&self, index: Index<View>) -> Result<&[u8], ErrorKind> {
        let (span, _) = item(&self.views, index, "buffer view")?;
        Ok(self.bytes(span.clone().map_err(ErrorKind::malformed)?))
    }

    /// A range of a buffer, which the buffer view with the index `view` refers to.
    pub fn range(
        &self,
        view: usize,
        buffer: u64,
        offset: u64,
        length: u64,
    ) -> Result<&[u8], String> {
        Ok(self.bytes(self.span(view, buffer, offset, length)?))
    }

    fn bytes(&self, Span { content, range }: Span) -> &[u8] {
        &self.contents[content][range]
    }

    fn span(&self, view: usize, buffer: u64, offset: u64, length: u64) -> Result<Span, String> {
        let index = Index::<()>::new(buffer.try_into().unwrap_or(u32::MAX));
        let whole =
            item(&self.buffers, index, "buffer").map_err(|error| error.to_string())?.clone()?;
        let available = whole.range.len();
        if offset.saturating_add(length) > available as u64 {
            return Err(format!(
                "it is cut short: buffer view {view} ends past the {available} bytes of buffer {buffer}"
            ));
        }
        let start = whole.range.start + offset as usize;
        Ok(Span { range: start..start + length as usize, ..whole })
    }

    /// How many more bytes may be decompressed. Real files shrink by a factor of up to a hundred or so, while a
    /// stream of a few bytes can describe any number of equal vertices.
    pub fn max_decoded_len(&self) -> u64 {
        let ceiling = if cfg!(target_pointer_width = "32") { 1 << 29 } else { 1 << 32 };
        (256 * self.stored_len as u64)
            .clamp(1 << 27, ceiling)
            .saturating_sub(self.decoded_len as u64)
    }

    pub fn check_decoded_len(&self, len: u64) -> Result<(), ErrorKind> {
        const TOO_LARGE: ErrorKind = ErrorKind::TooLarge(
            "its geometry decompresses to more than the limit of 256 bytes for each byte of its buffers, or 128 MiB",
        );
        if len <= self.max_decoded_len() { Ok(()) } else { Err(TOO_LARGE) }
    }

    /// Replaces the bytes of a buffer view, which must exist, by decompressed ones or the reason that there are none.
    pub fn replace_view(&mut self, index: usize, bytes: Result<Vec<u8>, String>) {
        self.views[index].0 = bytes.map(|bytes| self.add_content(bytes));
    }

    /// Adds an accessor for a decompressed array.
    pub fn add_accessor(
        &mut self,
        DecodedArray { bytes, kind, width }: DecodedArray,
    ) -> Index<gltf_json::Accessor> {
        use accessor::Type::{Scalar, Vec2, Vec3, Vec4};

        let (count, span) = (bytes.len() / (kind.size() * width), self.add_content(bytes));
        self.views.push((Ok(span), 0));
        let accessor = gltf_json::Accessor {
            buffer_view: Some(Index::new(self.views.len() as u32 - 1)),
            byte_offset: None,
            count: count.into(),
            component_type: Valid(accessor::GenericComponentType(kind)),
            extensions: None,
            extras: Default::default(),
            type_: Valid([Scalar, Vec2, Vec3, Vec4][width - 1]),
            min: None,
            max: None,
            name: None,
            normalized: false,
            sparse: None,
        };
        Index::push(&mut self.accessors, accessor)
    }

    /// Makes an accessor normalised if the one whose index is the JSON value `source` is.
    pub fn copy_normalized_flag(
        &mut self,
        source: &Value,
        destination: Index<gltf_json::Accessor>,
    ) {
        let source =
            source.as_u64().and_then(|index| self.accessors.get(usize::try_from(index).ok()?));
        self.accessors[destination.value()].normalized =
            source.is_some_and(|source| source.normalized);
    }

    fn add_content(&mut self, bytes: Vec<u8>) -> Span {
        let span = Span { content: self.contents.len(), range: 0..bytes.len() };
        self.decoded_len += bytes.len();
        self.contents.push(bytes);
        span
    }

    /// The accessor whose index is the JSON value `index`, or `None` if that value is absent.
    pub fn accessor_at(&self, index: &Value) -> Result<Option<Accessor<'_>>, ErrorKind> {
        let index = index.as_u64().map(|index| Index::new(index.try_into().unwrap_or(u32::MAX)));
        index.map(|index| self.accessor(index)).transpose()
    }

    /// The accessor with this index. Its bounds are checked here, so reading from it cannot fail.
    pub fn accessor(&self, index: Index<gltf_json::Accessor>) -> Result<Accessor<'_>, ErrorKind> {
        let accessor = item(&self.accessors, index, "accessor")?;
        let malformed = |cause: &str| ErrorKind::malformed(format!("accessor {index} {cause}"));
        let (Valid(accessor::GenericComponentType(kind)), Valid(accessor_type)) =
            (accessor.component_type, accessor.type_)
        else {
            return Err(malformed("has an unknown type"));
        };
        let array =
            |view: Index<View>, offset: u64, count: u64, kind: ComponentType, width: usize| {
                let (bytes, size) = (self.view(view)?, kind.size() * width);
                let stride = self.views[view.value()].1.max(size);
                let end = u128::from(offset) + u128::from(count.saturating_sub(1)) * stride as u128;
                if count > 0 && end + size as u128 > bytes.len() as u128 {
                    return Err(malformed(&format!(
                        "counts {count}, which is more than its buffer view holds"
                    )));
                }
                let bytes = bytes.get(offset as usize..).unwrap_or_default();
                Ok(Array { bytes, stride, kind, width })
            };
        let (count, width) = (accessor.count.0, accessor_type.multiplicity());
        let offset = accessor.byte_offset.unwrap_or_default().0;
        let dense =
            accessor.buffer_view.map(|view| array(view, offset, count, kind, width)).transpose()?;
        // An accessor without a buffer view is all zeros, so the file's size does not bound its
        // count.
        if dense.is_none() && count > (self.stored_len + self.decoded_len).max(1 << 16) as u64 {
            return Err(malformed(&format!("counts {count}, and has no data")));
        }
        let sparse = accessor.sparse.as_ref().map(
            |accessor::sparse::Sparse { count, indices, values, .. }| {
                let Valid(accessor::IndexComponentType(index_kind)) = indices.component_type else {
                    return Err(malformed("has sparse indices of an unknown type"));
                };
                let indices =
                    array(indices.buffer_view, indices.byte_offset.0, count.0, index_kind, 1)?;
                let values = array(values.buffer_view, values.byte_offset.0, count.0, kind, width)?;
                Ok((count.0 as usize, indices, values))
            },
        );
        let normalized = accessor.normalized;
        Ok(Accessor {
            count: count as usize,
            width,
            kind,
            normalized,
            dense,
            sparse: sparse.transpose()?,
        })
    }
}
