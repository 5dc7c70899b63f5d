//! A square matrix written out in full, as NumPy, pandas, R and spreadsheets save it.

use volery_engine::limits;

use super::listing::{Entry, Listing, distinct};
use crate::files::scanner::{Scanner, is_prose};
use crate::{Error, Format, text};

/// Where the numbers of a square matrix are.
#[derive(Clone, Copy)]
pub(super) struct Shape {
    size: usize,
    /// The lines above the first row.
    top: usize,
    /// Whether each row starts with its name.
    has_names: bool,
    /// Whether a line above states the size, or names the rows too.
    is_declared: bool,
}

impl Shape {
    /// Counts from the end, because titles and headings come in too many forms.
    pub fn of(start: &Scanner<'_>) -> Option<Self> {
        let words = |line| start.words(line);
        let (count, last) = start
            .lines()
            .fold((0, ""), |(count, _), line| (count + 1, line));
        let width = words(last)
            .take_while(|word| !word.starts_with('{'))
            .count();
        [false, true].into_iter().find_map(|has_names| {
            let size = width
                .checked_sub(has_names.into())
                .filter(|&size| size > 1)?;
            let top = usize::checked_sub(count, size)?;
            let mut lines = start.lines();
            let titles = lines.by_ref().take(top.saturating_sub(1)).all(is_prose);
            let heading = (titles && top > 0).then(|| lines.next()).flatten();
            let rows = || start.lines().skip(top);
            let is_row = |line| words(line).count() == width && (has_names || !is_prose(line));
            if !titles || !rows().all(is_row) {
                return None;
            }
            let heading_words = || words(heading.unwrap_or(""));
            let is_declared = if has_names {
                let names = || rows().filter_map(|line| words(line).next());
                let has_words_above = || {
                    heading.is_some_and(|line| is_prose(line.trim_start_matches(['"', ',', ';'])))
                };
                let are_words = names().all(is_prose) && names().next() != names().nth(1);
                let is_repeated = heading_words().eq(names())
                    || (has_words_above() && heading_words().skip(1).eq(names()));
                // Two rows of three numbers are more often two entries.
                let is_wide = size > 2 && (are_words || has_words_above());
                if !((are_words || counts_up(names())) && (is_repeated || is_wide)) {
                    return None;
                }
                true
            } else {
                let stated = heading_words().count();
                let states_size = (1..=2).contains(&stated)
                    && heading_words().all(|word| word == size.to_string());
                if !(states_size
                    || heading.is_none_or(is_prose)
                    || (stated == size && size > 2 && counts_up(heading_words())))
                {
                    return None;
                }
                // `3 3` above three lines is also the header of three entries.
                states_size && stated == 1
            };
            Some(Self {
                size,
                top,
                has_names,
                is_declared,
            })
        })
    }

    fn cells<'a>(self, start: &Scanner<'a>) -> Vec<Vec<&'a str>> {
        let row = |line| start.words(line).skip(self.has_names.into()).collect();
        start.lines().skip(self.top).map(row).collect()
    }

    /// Whether its lines are too wide for entries, or else have the form of a matrix.
    pub fn is_evident(self, start: &Scanner<'_>) -> bool {
        self.size > 3 || is_symmetric(&self.cells(start))
    }
}

fn counts_up<'a>(words: impl Iterator<Item = &'a str>) -> bool {
    let mut numbers = words.map(|word| word.parse::<usize>().ok());
    let first = numbers.next().flatten().filter(|&first| first <= 1);
    first.is_some_and(|first| {
        numbers
            .zip(first + 1..)
            .all(|(found, next)| found == Some(next))
    })
}

fn is_symmetric(cells: &[Vec<&str>]) -> bool {
    (0..cells.len()).all(|row| (0..row).all(|column| cells[row][column] == cells[column][row]))
}

fn is_zero(word: &str) -> bool {
    word.replace(',', ".").parse() == Ok(0.0)
}

/// The matrix, or `None` if the file is not one.
pub(super) fn read(start: &Scanner<'_>, format: Format) -> Result<Option<Listing>, Error> {
    let Some(shape) = Shape::of(start) else {
        return refuse_ragged(start);
    };
    if shape.size <= 3 && !shape.is_declared && !is_small_matrix(start, shape, format)? {
        return Ok(None);
    }
    check_order_of_names(start, shape)?;
    let mut scanner = start.clone();
    let size = scanner.count(&shape.size.to_string(), "rows", limits::BITS)?;
    let mut listing = Listing {
        size: Some(size),
        from_zero: true,
        ..Listing::default()
    };
    for _ in 0..shape.top {
        scanner.next_line();
    }
    for row in 0..size {
        let line = scanner.next_line().unwrap_or("");
        for (column, word) in scanner.words(line).skip(shape.has_names.into()).enumerate() {
            let weight = scanner.number(word)?;
            if weight.units != 0 {
                listing.add(&scanner, [row, column], weight)?;
            }
        }
    }
    let is_upper = |entry: &Entry| entry.ends[0] < entry.ends[1];
    let is_triangular =
        listing.off_diagonal().all(is_upper) || !listing.off_diagonal().any(is_upper);
    let form = match is_triangular || listing.is_mirrored() {
        true => "",
        false => {
            ", which is neither symmetric nor triangular; check that they are in the same order"
        }
    };
    listing.notices.push(format!(
        "the file was read as a full matrix of {size} rows and columns{form}"
    ));
    Ok(Some(listing))
}

fn check_order_of_names(start: &Scanner<'_>, shape: Shape) -> Result<(), Error> {
    let heading = start
        .lines()
        .take(shape.top)
        .last()
        .filter(|_| shape.has_names);
    let columns: Vec<&str> = start.words(heading.unwrap_or("")).collect();
    let columns = &columns[columns.len().saturating_sub(shape.size)..];
    let rows = start
        .lines()
        .skip(shape.top)
        .filter_map(|line| start.words(line).next());
    let rows: Vec<&str> = rows.collect();
    if columns != rows && distinct(columns.iter()) == distinct(rows.iter()) {
        return Err(start
            .error("the matrix has its rows in another order than its columns; sort both alike"));
    }
    Ok(())
}

/// Refuses a square of cells of which some are empty. The others would close up, and pass for entries.
pub(super) fn check_no_blanks<'a>(file: &str, text: &'a str) -> Result<(), Error> {
    let lines = || {
        (1..)
            .zip(text::lines(text))
            .filter(|(_, line)| !line.trim_matches(' ').is_empty() && !line.starts_with(['#', '%']))
    };
    let separator = ['\t', ';', ',']
        .into_iter()
        .find(|&it| lines().take(2).any(|(_, line)| line.contains(it)));
    let Some(separator) = separator else {
        return Ok(());
    };
    let blanks = |line: &'a str| {
        line.split(separator)
            .map(|cell| text::trim(cell).is_empty())
    };
    let mut has_content = Vec::new();
    for (column, is_blank) in lines().flat_map(|(_, line)| blanks(line).enumerate()) {
        has_content.resize(has_content.len().max(column + 1), false);
        has_content[column] |= !is_blank;
    }
    let size = has_content
        .iter()
        .rposition(|&has| has)
        .map_or(0, |last| last + 1);
    if !(size.saturating_sub(1)..=size + 1).contains(&lines().count()) {
        return Ok(());
    }
    // The corner between the names is empty, and so may be the end of a line of sizes.
    let has_gap = |&(_, line): &(usize, &'a str)| {
        let mut cells = blanks(line).zip(&has_content).filter(|&(_, &has)| has);
        cells.any(|(is_blank, _)| is_blank) && cells.any(|(is_blank, _)| !is_blank)
    };
    match lines().skip(1).find(has_gap) {
        Some((line, _)) => Err(Error::at_line(
            file,
            line,
            "a cell is empty; write every number, with 0 for none",
        )),
        None => Ok(()),
    }
}

/// Two or three short lines may as well be entries.
fn is_small_matrix(start: &Scanner<'_>, shape: Shape, format: Format) -> Result<bool, Error> {
    let cells = shape.cells(start);
    let cell = |row: usize, column: usize| cells[row][column];
    let below = || (0..shape.size).flat_map(|row| (0..row).map(move |column| (row, column)));
    let is_triangular = below().all(|(row, column)| is_zero(cell(row, column)))
        || below().all(|(row, column)| is_zero(cell(column, row)));
    let is_index = |word: &&str| {
        word.parse::<f64>()
            .is_ok_and(|index| index >= 0.0 && index.fract() == 0.0)
    };
    let could_be_entries = cells.iter().all(|row| row[..2].iter().all(is_index));
    let is_graph = format == Format::MaxCut;
    let has_empty_diagonal = (0..shape.size).all(|at| is_zero(cell(at, at)));
    let has_form = is_symmetric(&cells) || is_triangular;
    let has_two_sizes = start
        .lines()
        .take(shape.top)
        .last()
        .is_some_and(|line| !is_prose(line) && start.words(line).count() == 2);
    match shape.size {
        3 if has_two_sizes && could_be_entries && !has_empty_diagonal => Ok(false),
        _ if is_graph && has_form && has_empty_diagonal => Ok(true),
        _ if is_graph => Ok(false),
        2 => Ok(true),
        _ if !could_be_entries => Ok(true),
        _ if !has_form => Ok(false),
        _ => {
            let mut scanner = start.clone();
            scanner.skip_lines(is_prose);
            Err(scanner.error(
                "these lines could be a matrix of three rows or entries `i j q`; put a line `3` above a matrix, or the size and the number of entries above entries",
            ))
        }
    }
}

/// Lines that are too wide for entries were meant as a matrix.
fn refuse_ragged(start: &Scanner<'_>) -> Result<Option<Listing>, Error> {
    let mut scanner = start.clone();
    scanner.skip_lines(is_prose);
    let widths = || scanner.lines().map(|line| scanner.words(line).count());
    let width = widths().next().unwrap_or(0);
    if width <= 4
        || scanner
            .lines()
            .next()
            .is_some_and(|line| line.contains('{'))
    {
        return Ok(None);
    }
    let Some((row, found)) = widths().enumerate().find(|&(_, found)| found != width) else {
        return Err(scanner.error(format!(
            "there are {} lines of {width} numbers, but a matrix is square, and an entry has two indices and a weight",
            widths().count()
        )));
    };
    for _ in 0..=row {
        scanner.next_line();
    }
    Err(scanner.error(format!(
        "this row of the matrix has {found} numbers and the first has {width}; write every entry, with 0 for none"
    )))
}
