//! The header of a PLY file, which declares its encoding, its elements and their properties.

use std::io::{BufRead, Read};

use super::layout::{ElementLayout, Encoding, PropertyType, ScalarType};
use crate::{
    ErrorKind, NoteKind,
    escape::quoted,
    import::{LoadContext, ReadError, text::Name},
};

pub(super) struct Header {
    pub encoding: Encoding,
    /// The elements, in the order in which their records follow the header.
    pub elements: Vec<ElementLayout>,
    /// The file names in MeshLab's `comment TextureFile` lines, each with its line number.
    pub textures: Vec<(Name, u64)>,
    pub line_count: u64,
}

impl Header {
    /// Reads the header of a file of `len` bytes. It fails if the rest of the file is too short for the
    /// declared counts, so those are safe to allocate for.
    pub fn read(
        source: &mut impl BufRead,
        len: u64,
        context: &mut LoadContext<'_, '_>,
    ) -> Result<Self, ReadError> {
        const MAX_HEADER_LEN: u64 = 1 << 20;

        let mut source = source.take(MAX_HEADER_LEN);
        let label = context.options.label_property.as_deref().map(str::to_lowercase);
        let (mut declarations, mut textures) = (Declarations::default(), Vec::new());
        let (mut bytes, mut line) = (Vec::new(), 0);
        loop {
            bytes.clear();
            if source.read_until(b'\n', &mut bytes)? == 0 {
                return Err(ErrorKind::malformed("its PLY header has no `end_header`").into());
            }
            line += 1;
            let text = String::from_utf8_lossy(&bytes).to_lowercase();
            let words: Vec<&str> = text.trim_start_matches('\u{feff}').split_whitespace().collect();
            match words[..] {
                ["end_header"] => break,
                ["comment", "texturefile", _, ..] => {
                    let start = bytes.to_ascii_lowercase().windows(4).position(|at| at == b"file");
                    textures.push((Name::new(&bytes[start.map_or(0, |at| at + 4)..]), line));
                }
                [] | ["ply" | "comment" | "obj_info", ..] => {}
                ["format" | "element" | "property" | "end_header", ..] => {
                    declarations.add(&words, label.as_deref()).map_err(|cause| {
                        let text = quoted(bytes.trim_ascii());
                        ErrorKind::malformed(format!("{text} {cause}")).at(line)
                    })?;
                }
                [keyword, ..] => {
                    let message = format!("the unknown statement {} is skipped", quoted(keyword));
                    context.report(NoteKind::UnknownStatement, line, &message);
                }
            }
        }
        let Declarations { encoding, mut elements } = declarations;
        let encoding =
            encoding.ok_or_else(|| ErrorKind::malformed("its PLY header has no `format`"))?;

        // The last record of an ASCII file may lack its line end, hence the extra byte.
        let mut remaining = (len + 1).saturating_sub(MAX_HEADER_LEN - source.limit());
        for element in &mut elements {
            element.finish(encoding);
            let needed = (element.count as u64).saturating_mul(element.min_record_len(encoding));
            remaining = remaining.checked_sub(needed).ok_or_else(|| element.truncated(None))?;
        }
        Ok(Self { encoding, elements, textures, line_count: line })
    }
}

/// What the `format`, `element` and `property` lines so far have declared.
#[derive(Default)]
struct Declarations {
    encoding: Option<Encoding>,
    elements: Vec<ElementLayout>,
}

impl Declarations {
    /// Applies one line. The error is a phrase that follows the quoted line.
    fn add(&mut self, words: &[&str], label: Option<&str>) -> Result<(), &'static str> {
        const INVALID: &str = "is not a valid line of a PLY header";

        match *words {
            // The version is ignored: there is only one, and exporters spell it in several ways.
            ["format", name, ..] => {
                let encoding = Encoding::from_name(name).ok_or(INVALID)?;
                if *self.encoding.get_or_insert(encoding) != encoding {
                    return Err("contradicts an earlier `format`");
                }
            }
            ["element", name, count] => {
                self.elements.push(ElementLayout::new(name, count.parse().or(Err(INVALID))?));
            }
            ["property", ref rest @ ..] => {
                let (kind, name) = property(rest).ok_or(INVALID)?;
                let element = self.elements.last_mut().ok_or("comes before any `element`")?;
                element.add_property(&name, kind, label);
            }
            _ => return Err(INVALID),
        }
        Ok(())
    }
}

/// The type and the name in the words after `property`. Some exporters write names with spaces.
fn property(words: &[&str]) -> Option<(PropertyType, String)> {
    let (kind, name) = match words {
        ["list", length, item, name @ ..] => {
            let (length, item) = (ScalarType::from_name(length)?, ScalarType::from_name(item)?);
            (PropertyType::List { length, item }, name)
        }
        [kind, name @ ..] => (PropertyType::Scalar(ScalarType::from_name(kind)?), name),
        [] => return None,
    };
    Some((kind, name.join(" ")))
}
