//! A text as lines of numbers, which is how datasets are told apart.

/// A line that has numbers.
pub(super) struct Row<'a> {
    /// From 1.
    pub line: usize,
    /// Its first cell, as written.
    pub first: &'a str,
    /// With NaN for a first cell that is a name.
    pub values: Vec<f64>,
}

#[derive(Default)]
pub(super) struct Table<'a> {
    pub rows: Vec<Row<'a>>,
    /// The lines of words before them, in lower case.
    pub headers: Vec<String>,
    /// Whether a row starts with a name.
    pub has_names: bool,
    /// Whether it has more than comments, a header and rows: a title with a number, a column of remarks.
    pub has_text: bool,
    /// The lines among the rows that are text.
    pub left_out: Vec<usize>,
}

impl<'a> Table<'a> {
    /// `None` if it has no row, or if it has further text and is not [a list](Self::is_a_list).
    pub fn of(text: &'a str) -> Option<Self> {
        let mut table = Self::default();
        for (index, line) in
            text.split_terminator(if text.contains('\n') { '\n' } else { '\r' }).enumerate()
        {
            let cells = cells(line);
            let first = cells.first().map(|&first| (first, number(first)));
            let rest: Vec<f64> = cells.iter().skip(1).map_while(|cell| number(cell)).collect();
            let ends_in_text = 1 + rest.len() < cells.len();
            // Beside words, a few numbers are part of a sentence. Many are a row, even if a spoiled cell cuts it short.
            let has_many =
                || rest.len() >= 4 || cells.iter().filter_map(|cell| number(cell)).count() >= 6;
            match first {
                Some((first, value)) if value.is_some() && !ends_in_text || has_many() => {
                    table.has_names |= value.is_none();
                    table.has_text |= ends_in_text;
                    let values = [value.unwrap_or(f64::NAN)].into_iter().chain(rest).collect();
                    table.rows.push(Row { line: index + 1, first, values });
                }
                _ if table.rows.is_empty() => {
                    table.has_text |= cells.iter().any(|cell| number(cell).is_some());
                    if line.contains(char::is_alphabetic) {
                        table.headers.push(line.to_lowercase());
                    }
                }
                None => {}
                Some(_) => {
                    table.has_text = true;
                    table.left_out.push(index + 1);
                }
            }
        }
        Some(table).filter(|table| !table.rows.is_empty() && (!table.has_text || table.is_a_list()))
    }

    /// Whether its rows are as long as a trajectory's, or as a matrix after an index.
    pub fn is_a_list(&self) -> bool {
        matches!(self.usual_width(), 7..=9 | 13 | 17)
    }

    /// The count of cells that most rows have.
    pub fn usual_width(&self) -> usize {
        let mut widths: Vec<usize> = self.rows.iter().map(|row| row.values.len()).collect();
        widths.sort_unstable();
        widths[widths.len() / 2]
    }

    /// The first row that has another count of cells.
    pub fn odd_row(&self) -> Option<&Row<'a>> {
        let width = self.usual_width();
        self.rows.iter().find(|row| row.values.len() != width)
    }
}

fn cells(line: &str) -> Vec<&str> {
    // Windows prints NaN as `1.#QNAN`, so a `#` after a point opens no comment.
    let opens_comment = |&(at, _): &(usize, &str)| !line[..at].ends_with("1.");
    let line = &line
        [..line.match_indices(['#', '%']).find(opens_comment).map_or(line.len(), |(at, _)| at)];
    let line = if line.trim_start().starts_with("//") { "" } else { line };
    let is_blank = |c: char| c.is_whitespace() || ";[]()\"".contains(c);
    let words: Vec<&str> = line.split(is_blank).filter(|word| !word.is_empty()).collect();
    let is_decimal =
        |word: &&str| !word.contains('.') && !word.ends_with(',') && number(word).is_some();
    if words.len() > 1 && words.iter().all(is_decimal) {
        return words;
    }
    let cells = words.into_iter().flat_map(|word| word.split(','));
    cells.map(|cell| cell.trim_end_matches(':')).filter(|cell| !cell.is_empty()).collect()
}

fn number(cell: &str) -> Option<f64> {
    cell.parse().ok().or_else(|| {
        let unsigned = cell.trim_start_matches(['-', '+']);
        let is_lost = unsigned.starts_with("1.#") || unsigned == "null";
        if is_lost {
            Some(f64::NAN)
        } else {
            cell.replacen(',', ".", 1).replace('\u{2212}', "-").parse().ok()
        }
    })
}
