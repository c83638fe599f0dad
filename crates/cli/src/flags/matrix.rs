//! A matrix from an argument, a file or standard input.

use std::{
    fs::File,
    io::{self, IsTerminal, Read},
    path::Path,
};

use anyhow::{Context, Result, ensure};
use convention::identify_rounded;
use glam::DMat4;

use crate::pasted::{self, Pasted};

#[derive(Debug, clap::Args)]
pub struct MatrixFlags {
    /// 16 numbers as C, GLM, glam, NumPy, JavaScript or a spreadsheet prints them; or a file of
    /// them; or - for standard input [default: -]
    #[arg(allow_hyphen_values = true)]
    matrix: Option<String>,
    /// The rest of a matrix that was given without quotes.
    #[arg(hide = true, allow_negative_numbers = true)]
    more: Vec<String>,
    /// The order of the numbers [default: rows, unless a type name or the numbers say otherwise]
    #[arg(long)]
    pub layout: Option<Layout>,
}

/// The order in which a matrix's numbers are listed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum Layout {
    /// Row by row, as a textbook prints a matrix for column vectors
    Rows,
    /// Column by column: the memory order of GLM, glam, three.js and DirectXMath
    Columns,
}

impl Layout {
    /// The layout that was asked for, or else the one that the text names.
    pub fn of(pasted: &Pasted, asked: Option<Self>) -> Self {
        asked.unwrap_or(if pasted.names_columns { Self::Columns } else { Self::Rows })
    }

    /// [`of`](Self::of), unless that was only a guess and the numbers are a projection in the other
    /// layout alone. Where they and the layout disagree, there is a warning.
    pub fn of_projection(pasted: &Pasted, asked: Option<Self>) -> (Self, Option<String>) {
        let layout = Self::of(pasted, asked);
        let found = identify_rounded(layout.matrix(&pasted.numbers), pasted.precision);
        let (taken, other) = (layout.name(), layout.other().name());
        match asked {
            _ if !found.is_ok_and(|found| found.is_transposed()) => (layout, None),
            Some(_) => (
                layout,
                Some(format!(
                    "the numbers look like a projection in {other}, but were read in {taken} as asked"
                )),
            ),
            None => (
                layout.other(),
                Some(format!(
                    "the numbers are a projection in {other} and not in {taken}, so they were read as --layout {other}"
                )),
            ),
        }
    }

    pub fn matrix(self, numbers: &[f64]) -> DMat4 {
        match self {
            Self::Rows => DMat4::from_cols_slice(numbers).transpose(),
            Self::Columns => DMat4::from_cols_slice(numbers),
        }
    }

    pub const fn other(self) -> Self {
        match self {
            Self::Rows => Self::Columns,
            Self::Columns => Self::Rows,
        }
    }

    pub const fn name(self) -> &'static str {
        match self {
            Self::Rows => "rows",
            Self::Columns => "columns",
        }
    }
}

impl MatrixFlags {
    pub fn read(&self) -> Result<Pasted> {
        let words: Vec<&str> = self.matrix.iter().chain(&self.more).map(String::as_str).collect();
        ensure!(
            !words.is_empty() || !io::stdin().is_terminal(),
            "there is no matrix: give its numbers, a file, or - to paste it and end with Ctrl-D"
        );
        read_matrix(&if words.is_empty() { "-".to_owned() } else { words.join(" ") })
    }
}

/// The 16 numbers that an argument holds or names.
pub fn read_matrix(argument: &str) -> Result<Pasted> {
    read_numbers(argument, "a matrix has 16", |count| count == 16)
}

/// The numbers that an argument holds or names; see [`pasted::read`].
pub fn read_numbers(
    argument: &str,
    wanted: &str,
    is_whole: impl Fn(usize) -> bool,
) -> Result<Pasted> {
    let is_list =
        argument.contains([',', ';', ' ', '\t', '\n']) && argument.contains(char::is_numeric);
    let (source, text) = match argument {
        "-" => ("standard input", text_of(io::stdin())),
        _ if is_list && !Path::new(argument).exists() => ("the numbers", Ok(argument.to_owned())),
        path => (path, File::open(path).map_err(Into::into).and_then(text_of)),
    };
    text.and_then(|text| pasted::read(&text, wanted, is_whole))
        .with_context(|| format!("{source} cannot be read"))
}

/// UTF-8, or the UTF-16 that Excel and PowerShell write.
fn text_of(source: impl Read) -> Result<String> {
    const LONGEST: u64 = 64 << 20;
    let mut bytes = Vec::new();
    source.take(LONGEST + 1).read_to_end(&mut bytes)?;
    ensure!(bytes.len() as u64 <= LONGEST, "it is longer than the limit of 64 MiB");
    Ok(encoding_rs::UTF_8.decode(&bytes).0.into_owned())
}
