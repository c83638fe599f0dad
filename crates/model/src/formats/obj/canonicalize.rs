//! Rewrites any dialect of OBJ into a canonical subset that tobj parses correctly.
//!
//! The output has only `v x y z`, `vt u v`, `vn x y z`, `o` and `f`, and every index in it is
//! positive and in range. Its `f` statements are not the file's faces. They list each distinct
//! `v/vt/vn` triple once, so that tobj's arrays have exactly one entry for each vertex. A default
//! `vt` and `vn` come first, for the triples that lack one.
//!
//! The file's real faces, lines and points, and its objects, colours and material names, bypass
//! tobj and are collected in a [`Structure`].

use std::io::Write;

use super::{
    colors::VertexColors,
    indices::{IndexSpace, parse_vertex_ref},
    mtl::MaterialReferences,
    objects::Objects,
    vertices::{VertexRef, VertexTable},
};
use crate::{
    ErrorKind, NoteKind, Primitive,
    escape::quoted,
    import::{
        FileDiagnostics, ReadError,
        geometry::{Element, Geometry, MAX_COORDINATE, Smoothing},
        text::{Name, Statement, Statements, is_plain_decimal, number, words},
    },
};

/// The number of vertices in each object of the output. tobj indexes an object as soon as it ends,
/// so small objects let it work while the file is still being read, with a hash table that fits the
/// cache.
const BATCH_VERTICES: usize = 4096;

const DEFAULT_UV: &[u8] = b"vt 0 0\n";
const DEFAULT_NORMAL: &[u8] = b"vn 0 0 0\n";
/// The approximate size in bytes of each chunk of output.
const CHUNK_LEN: usize = 32 << 10;

/// Everything in an OBJ file except the values of its positions, normals and texture coordinates.
#[derive(Default)]
pub(super) struct Structure {
    /// Has one vertex for each distinct `v/vt/vn` triple. An element's material is still an index
    /// into the `usemtl` statements of `materials`.
    pub geometry: Geometry,
    pub colors: VertexColors,
    pub objects: Objects,
    pub materials: MaterialReferences,
}

/// An iterator over chunks of canonical OBJ text. It stops at the first error, which
/// [`finish`](Self::finish) returns.
pub(super) struct Canonicalizer<'a> {
    statements: Statements<'a>,
    writer: Writer<'a>,
    /// `Some` once the end of the file or an error is reached.
    end: Option<Result<(), ReadError>>,
}

impl<'a> Canonicalizer<'a> {
    pub fn new(
        statements: Statements<'a>,
        references: MaterialReferences,
        diagnostics: FileDiagnostics<'a>,
    ) -> Self {
        Self { statements, writer: Writer::new(references, diagnostics), end: None }
    }

    /// Returns the file's structure, or the error at which the iteration stopped.
    pub fn finish(mut self) -> Result<Structure, ReadError> {
        self.end.transpose()?;
        if self.statements.is_utf16 {
            self.writer.diagnostics.add(NoteKind::Encoding, None, "the text was read as UTF-16");
        }
        self.writer.structure.materials.code_page = self.statements.code_page.guess();
        self.writer.structure.geometry.position_indices =
            self.writer.vertices.into_position_indices();
        Ok(self.writer.structure)
    }

    /// Writes the next chunk, and returns whether the file has ended.
    fn advance(&mut self) -> Result<bool, ReadError> {
        while self.writer.text.len() < CHUNK_LEN {
            let Some(statement) = self.statements.next()? else {
                self.writer.end()?;
                return Ok(true);
            };
            self.writer.statement(&statement).map_err(|kind| kind.at(statement.line))?;
        }
        Ok(false)
    }
}

impl Iterator for Canonicalizer<'_> {
    type Item = Vec<u8>;

    fn next(&mut self) -> Option<Vec<u8>> {
        if self.end.is_some() {
            return None;
        }
        self.end = self.advance().map(|ended| ended.then_some(())).transpose();
        Some(std::mem::replace(&mut self.writer.text, Vec::with_capacity(2 * CHUNK_LEN)))
    }
}

/// Turns statements into canonical text and a [`Structure`].
struct Writer<'a> {
    text: Vec<u8>,
    structure: Structure,
    diagnostics: FileDiagnostics<'a>,
    positions: IndexSpace,
    uvs: IndexSpace,
    normals: IndexSpace,
    vertices: VertexTable,
    /// The vertex references of the element that is being read.
    element_refs: Vec<VertexRef>,
    /// New vertices that are not yet written to `text`.
    unsent: Vec<VertexRef>,
    material: Option<(Name, u64)>,
    /// The index of `material` in the list of `usemtl` statements, once an element has used it.
    material_index: Option<u32>,
    smoothing: Smoothing,
    /// The first vertex of the latest block of `v` statements. ZBrush's `#MRGB` lines paint from there.
    block_start: u32,
    /// Whether an element has followed that block, so that the next `v` starts a new one.
    is_block_ended: bool,
    has_known_statement: bool,
    first_unknown: Option<Vec<u8>>,
}

impl<'a> Writer<'a> {
    fn new(materials: MaterialReferences, diagnostics: FileDiagnostics<'a>) -> Self {
        Self {
            text: [DEFAULT_UV, DEFAULT_NORMAL].concat(),
            structure: Structure { materials, ..Structure::default() },
            diagnostics,
            positions: IndexSpace::new("vertex"),
            uvs: IndexSpace::new("texture coordinate"),
            normals: IndexSpace::new("normal"),
            vertices: VertexTable::default(),
            element_refs: Vec::new(),
            unsent: Vec::new(),
            material: None,
            material_index: None,
            smoothing: Smoothing::default(),
            block_start: 0,
            is_block_ended: false,
            has_known_statement: false,
            first_unknown: None,
        }
    }

    fn statement(&mut self, statement: &Statement<'_>) -> Result<(), ErrorKind> {
        let &Statement { line, keyword, rest } = statement;
        match keyword {
            b"v" => self.position(rest, line)?,
            b"vt" => self.uv(rest, line)?,
            b"vn" => self.normal(rest, line)?,
            b"f" | b"fo" => self.element(Primitive::Triangles, rest, line)?,
            b"l" => self.element(Primitive::Lines, rest, line)?,
            b"p" => self.element(Primitive::Points, rest, line)?,
            b"s" => self.smoothing = smoothing(rest),
            b"mtllib" => self.structure.materials.add_library(Name::new(rest), line),
            b"usemtl" => {
                let name = Name::new(rest);
                self.material = (!name.stripped().bytes().is_empty()).then_some((name, line));
                self.material_index = None;
            }
            b"curv" | b"curv2" | b"surf" | b"bsp" | b"bzp" | b"cdc" | b"cdp" => {
                self.diagnostics.add(
                    NoteKind::FreeForm,
                    line,
                    "a free-form curve or surface is not drawn; export it as polygons",
                );
            }
            b"o" => self.structure.objects.start_object(rest, &mut self.structure.geometry),
            b"g" => self.structure.objects.start_group(rest),
            // Display attributes and the parts of a free-form surface, which are ignored.
            b"mg" | b"lod" | b"bevel" | b"c_interp" | b"d_interp" | b"shadow_obj"
            | b"trace_obj" | b"vp" | b"cstype" | b"deg" | b"bmat" | b"step" | b"parm" | b"trim"
            | b"hole" | b"scrv" | b"sp" | b"end" | b"con" | b"ctech" | b"stech" | b"res" => {}
            b"#mrgb" => {
                let digits = words(rest).next().unwrap_or_default();
                if !self.structure.colors.add_polypaint(digits, self.block_start as usize) {
                    let message = "a #MRGB line is not all colours of 8 hexadecimal digits";
                    self.diagnostics.add(NoteKind::UnknownStatement, line, message);
                }
                return Ok(());
            }
            [b'#', ..] => return Ok(()),
            _ => {
                self.first_unknown.get_or_insert_with(|| keyword.to_vec());
                let message = format!("the unknown statement {} is skipped", quoted(keyword));
                self.diagnostics.add(NoteKind::UnknownStatement, line, &message);
                return Ok(());
            }
        }
        self.has_known_statement = true;
        Ok(())
    }

    /// The fast path: copies a statement verbatim if it is exactly `count` plain decimals, as
    /// nearly all are. Returns whether it did.
    fn copy_if_plain(&mut self, keyword: &[u8], rest: &[u8], count: usize) -> bool {
        let plain = |found, word| is_plain_decimal(word).then_some(found + 1);
        let is_plain = rest.split(|&byte| byte == b' ').try_fold(0, plain) == Some(count);
        if is_plain {
            self.text.extend_from_slice(keyword);
            self.text.extend_from_slice(rest);
            self.text.push(b'\n');
        }
        is_plain
    }

    /// Parses at least `needed` numbers. Any beyond [`MAX_COORDINATE`] becomes NaN.
    fn numbers(
        &mut self,
        statement: &'static str,
        needed: usize,
        rest: &[u8],
        line: u64,
    ) -> Result<Vec<f64>, ErrorKind> {
        let mut values = Vec::with_capacity(8);
        for word in words(rest) {
            let number = number(word).ok_or_else(|| ErrorKind::NotANumber(quoted(word)))?;
            if let Some(repair) = number.repair {
                self.diagnostics.add(NoteKind::Number, line, repair);
            }
            values.push(if number.value.abs() <= MAX_COORDINATE { number.value } else { f64::NAN });
        }
        if values.len() < needed {
            return Err(ErrorKind::TooFewNumbers { statement, needed, found: values.len() });
        }
        Ok(values)
    }

    fn write_numbers(&mut self, keyword: &str, values: &[f64]) {
        self.text.extend_from_slice(keyword.as_bytes());
        for value in values {
            // Writing to a vector cannot fail.
            let _ = write!(self.text, " {value:e}");
        }
        self.text.push(b'\n');
    }

    fn position(&mut self, rest: &[u8], line: u64) -> Result<(), ErrorKind> {
        if self.is_block_ended {
            (self.block_start, self.is_block_ended) = (self.positions.count, false);
        }
        if !self.copy_if_plain(b"v ", rest, 3) {
            let values = self.numbers("v", 3, rest, line)?;
            let (position, extra) = values.split_at(3);
            self.write_numbers("v", position);
            match extra.len() {
                // A fourth number is a weight, which only free-form surfaces use.
                0 | 1 => {}
                3 | 4 => self.structure.colors.set(self.positions.count as usize, extra),
                _ => self.diagnostics.add(
                    NoteKind::UnknownStatement,
                    line,
                    "the numbers after a position are neither a weight nor a colour, and are skipped",
                ),
            }
        }
        self.vertices.add_position();
        self.positions.grow()
    }

    fn uv(&mut self, rest: &[u8], line: u64) -> Result<(), ErrorKind> {
        if !self.copy_if_plain(b"vt ", rest, 2) {
            let mut values = self.numbers("vt", 1, rest, line)?;
            values.resize(2, 0.0);
            if values.iter().any(|value| value.is_nan()) {
                let message = "a texture coordinate that is not finite was set to 0";
                self.diagnostics.add(NoteKind::TextureCoordinates, line, message);
                values.iter_mut().filter(|value| value.is_nan()).for_each(|value| *value = 0.0);
            }
            self.write_numbers("vt", &values);
        }
        self.uvs.grow()
    }

    fn normal(&mut self, rest: &[u8], line: u64) -> Result<(), ErrorKind> {
        if !self.copy_if_plain(b"vn ", rest, 3) {
            let values = self.numbers("vn", 3, rest, line)?;
            let usable = values[..3].iter().all(|value| value.is_finite());
            self.write_numbers("vn", if usable { &values[..3] } else { &[0.0; 3] });
        }
        self.normals.grow()
    }

    /// Reads an `f`, `l` or `p` statement.
    fn element(
        &mut self,
        primitive: Primitive,
        mut rest: &[u8],
        line: u64,
    ) -> Result<(), ErrorKind> {
        self.is_block_ended = true;
        self.element_refs.clear();
        while !matches!(rest, [] | [b'#', ..]) {
            let wrong = || ErrorKind::NotACorner(quoted(words(rest).next().unwrap_or_default()));
            let ([v, vt, vn], after) = parse_vertex_ref(rest).ok_or_else(wrong)?;
            rest = after.trim_ascii_start();
            // For an absent `vt` or `vn`, some exporters write 0, or -1 in a file that has none.
            let optional = |space: &mut IndexSpace, index: i64| match index {
                0 => Ok(0),
                ..0 if space.count == 0 => Ok(0),
                _ => space.resolve(index, line),
            };
            let v = self.positions.resolve(v, line)?;
            let (vt, vn) = (optional(&mut self.uvs, vt)?, optional(&mut self.normals, vn)?);
            self.element_refs.push([v, vt, vn]);
        }
        self.add_element(Some(primitive), Some(line))
    }

    /// Writes the first `count` unsent vertices. Each batch becomes an object with one face, which
    /// only serves to make tobj look up the vertices' attributes.
    fn send_vertices(&mut self, count: usize) {
        let mut digits = itoa::Buffer::new();
        for batch in self.unsent.drain(..count).as_slice().chunks(BATCH_VERTICES) {
            self.text.extend_from_slice(b"o\nf");
            for &[v, vt, vn] in batch {
                for (separator, index) in [(b' ', v), (b'/', vt + 1), (b'/', vn + 1)] {
                    self.text.push(separator);
                    self.text.extend_from_slice(digits.format(index).as_bytes());
                }
            }
            self.text.push(b'\n');
        }
    }

    /// Adds an element whose vertices are `element_refs`.
    fn add_element(
        &mut self,
        primitive: Option<Primitive>,
        line: Option<u64>,
    ) -> Result<(), ErrorKind> {
        // An element with too few vertices is dropped, so it must add no vertex and use no
        // material.
        let is_complete = self.element_refs.len() >= primitive.map_or(1, Primitive::corners);
        if let (true, Some(_), None, Some((name, line))) =
            (is_complete, primitive, self.material_index, &self.material)
        {
            self.material_index = Some(self.structure.materials.add_use(name, *line));
        }
        let (material, object) = (self.material_index, self.structure.objects.current);
        let kind = Element {
            primitive,
            material,
            object,
            smoothing: self.smoothing,
            ..Element::new(Primitive::Triangles).at_line(line)
        };
        let vertices = self.element_refs.iter().map(|&vertex_ref| {
            let (vertex, is_new) =
                if is_complete { self.vertices.insert(vertex_ref) } else { (0, false) };
            self.unsent.extend(is_new.then_some(vertex_ref));
            vertex
        });
        self.structure.geometry.add(&kind, vertices, &mut self.diagnostics)?;
        let is_resolved = |space: &&IndexSpace| space.max_forward_reference() <= space.count;
        if self.unsent.len() >= BATCH_VERTICES
            && [&self.positions, &self.uvs, &self.normals].iter().all(is_resolved)
        {
            self.send_vertices(self.unsent.len() / BATCH_VERTICES * BATCH_VERTICES);
        }
        Ok(())
    }

    /// Runs the checks and repairs that need the whole file, and writes the remaining vertices.
    fn end(&mut self) -> Result<(), ReadError> {
        if !self.has_known_statement {
            return Err(ReadError::from(match self.first_unknown.as_deref() {
                None => ErrorKind::Empty,
                Some(b"newmtl") => {
                    ErrorKind::OtherFormat("a material library; load the OBJ file that uses it")
                }
                Some(word) if word.iter().all(u8::is_ascii_graphic) => {
                    ErrorKind::OtherFormat("text without a single OBJ statement")
                }
                Some(_) => ErrorKind::OtherFormat("binary data"),
            }));
        }
        self.positions.check()?;
        self.supply_absent_attributes();
        self.uvs.check()?;
        self.normals.check()?;
        if !self.structure.geometry.elements.iter().any(Element::is_face) {
            self.add_all_vertices()?;
        }
        self.send_vertices(self.unsent.len());
        Ok(())
    }

    /// Writes default values for a file whose faces have `vt` or `vn` indices but which has no such
    /// statements. Tools that strip those statements often leave the indices.
    fn supply_absent_attributes(&mut self) {
        let plausible = self.structure.geometry.indices.len().max(self.positions.count as usize);
        for (space, default, kind) in [
            (&mut self.uvs, DEFAULT_UV, NoteKind::TextureCoordinates),
            (&mut self.normals, DEFAULT_NORMAL, NoteKind::Normals),
        ] {
            let wanted = space.max_forward_reference();
            if let (0, Some(&(_, line))) = (space.count, space.forward_references.first())
                && wanted as usize <= 16 * plausible
            {
                self.text.extend(default.repeat(wanted as usize));
                space.count = wanted;
                let message =
                    format!("{} indices were ignored, as the file has no such values", space.what);
                self.diagnostics.add(kind, line, &message);
            }
        }
    }

    /// Adds an element for every `v` of a file without faces, because tobj keeps only vertices that
    /// are used. They all count toward the bounds, and if the file has no elements at all they are
    /// drawn as a point cloud.
    fn add_all_vertices(&mut self) -> Result<(), ErrorKind> {
        let primitive = self.structure.geometry.elements.is_empty().then_some(Primitive::Points);
        let has_normals = self.normals.count == self.positions.count;
        for v in 1..=self.positions.count {
            self.element_refs.clear();
            self.element_refs.push([v, 0, if has_normals { v } else { 0 }]);
            self.add_element(primitive, None)?;
        }
        Ok(())
    }
}

/// Parses the argument of an `s` (smoothing group) statement.
fn smoothing(rest: &[u8]) -> Smoothing {
    let word = String::from_utf8_lossy(words(rest).next().unwrap_or_default()).to_ascii_lowercase();
    match (word.as_str(), word.parse::<i64>()) {
        ("off" | "null", _) | (_, Ok(0)) => Smoothing::Flat,
        // 3ds Max writes a bit mask of 32 groups, as a signed or an unsigned number.
        (_, Ok(group)) => Smoothing::Group(group as u32),
        ("on", _) => Smoothing::Group(1),
        _ => Smoothing::ByAngle,
    }
}
