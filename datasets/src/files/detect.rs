//! Finds the layout of a file whose format is not named.

use super::scanner::{Scanner, is_prose};
use super::{Format, InstanceFile, Reading, edges, items, multi, single};
use crate::table::has_header;
use crate::{Error, text};

/// The layouts that are nothing but numbers, and so are told apart by trying each.
const NUMERIC: [Format; 10] = [
    Format::Pairs,
    Format::Kplib,
    Format::Indexed,
    Format::Kreher,
    Format::Orlib,
    Format::OrlibSingle,
    Format::Sac94,
    Format::MaxCut,
    Format::Qubo,
    Format::Bqp,
];

pub(super) fn detect(file: &InstanceFile<'_>, text: &str) -> Result<(Format, Reading), Error> {
    let start = Scanner::new(&file.name, text, file.options.table.decimal);
    if let Some(format) = signature(file, text, &start) {
        return Ok((format, file.read_text(text, &start, format)?));
    }
    let mut numbers = start.clone();
    numbers.skip_lines(is_prose);
    let mut faults = Vec::new();
    let mut fitting = Vec::new();
    for format in NUMERIC {
        match file.read_text(text, &start, format) {
            Ok(reading) => fitting.push((format, reading)),
            Err(fault) => faults.push((format, fault)),
        }
    }
    let agreeing = fitting
        .iter()
        .filter(|(_, reading)| reading.lines_agree)
        .count();
    if agreeing > 0 {
        fitting.retain(|(_, reading)| reading.lines_agree);
    }
    if agreeing == 1 {
        check_order(file, text, fitting[0].0)?;
        if fitting[0].0 == Format::Pairs
            && start
                .lines()
                .next()
                .is_some_and(|line| is_prose(line) && start.words(line).count() == 2)
        {
            let message = format!(
                "the first line could be a title above {} or the headings of a `table`; set `format`",
                Format::Pairs.described()
            );
            return Err(Error::in_file(&file.name, message));
        }
        return Ok(fitting.remove(0));
    }
    if !fitting.is_empty() {
        let formats: Vec<String> = fitting
            .iter()
            .map(|(format, _)| format.described())
            .collect();
        let message = format!(
            "the file could be {}; set `format` to the right one",
            formats.join(" or ")
        );
        return Err(Error::in_file(&file.name, message));
    }
    let has_title = start.lines().next().is_some_and(is_prose);
    let likeliest = resemblance(&numbers, has_title);
    if let Some((format, fault)) = faults
        .into_iter()
        .find(|&(format, _)| Some(format) == likeliest)
    {
        return Err(fault.noting(format_args!(
            "read as `{format}`: {}; if that is wrong, set `format`",
            format.layout()
        )));
    }
    if has_title {
        return Ok((Format::Table, file.read_table(Format::Table)?));
    }
    let message = format!(
        "the file has no header with `profit` and `weight`, and fits no other layout; add one, or set `format` to one of {} to see where it departs from that",
        text::list(Format::names())
    );
    Err(Error::at_line(&file.name, numbers.line(), message))
}

/// The format that the file's name, its words or the user's other settings leave no doubt about.
fn signature(file: &InstanceFile<'_>, text: &str, start: &Scanner<'_>) -> Option<Format> {
    let options = file.options;
    let top: Vec<&str> = start.lines().take(200).collect();
    // A comment above plain numbers may name the columns too, but a table's rows are no header.
    let uncommented = top.iter().any(|line| line.contains(char::is_alphabetic));
    let is_single_column = top.iter().all(|line| line.split_whitespace().count() == 1);
    let extension = file
        .path
        .rsplit_once('.')
        .map(|(_, extension)| extension.to_lowercase());
    if single::is_pisinger_csv(start) {
        Some(Format::PisingerCsv)
    } else if top.iter().any(|line| multi::problem_name(line).is_some()) {
        Some(Format::Sac94)
    } else if let Some(format) = edges::announced(start) {
        Some(format)
    } else if options.describes_table()
        || ((uncommented || text.starts_with("#,")) && has_header(text, &items::columns(options)))
    {
        Some(Format::Table)
    } else if single::burkardt_prefix(file.path).is_some() && is_single_column {
        Some(Format::Burkardt)
    } else {
        match extension.as_deref() {
            Some("mc") => Some(Format::MaxCut),
            Some("qubo") => Some(Format::Qubo),
            _ => None,
        }
    }
}

/// Refuses a layout if a remark in the file has weights and profits the other way round.
fn check_order(file: &InstanceFile<'_>, text: &str, format: Format) -> Result<(), Error> {
    let weight_first = format == Format::Kreher;
    let contradicts = |line: &str| {
        !format.is_quadratic() && items::names_weight_first(line) == Some(!weight_first)
    };
    let Some(line) = text::lines(text).take(20).position(contradicts) else {
        return Ok(());
    };
    let other = if format == Format::Pairs {
        format!(" or {}", Format::WeightFirst.described())
    } else {
        String::new()
    };
    let message = format!(
        "this line has weights and profits in another order than the layout that the numbers fit; set `format` to confirm {}{other}",
        format.described()
    );
    Err(Error::at_line(&file.name, line + 1, message))
}

/// The layout whose fault is worth reporting when none fits, by the widths of the first lines.
fn resemblance(numbers: &Scanner<'_>, has_title: bool) -> Option<Format> {
    let widths: Vec<usize> = numbers
        .lines()
        .take(12)
        .map(|line| numbers.words(line).count())
        .collect();
    let (&first, below) = widths.split_first()?;
    let usual = below
        .iter()
        .copied()
        .max_by_key(|&width| below.iter().filter(|&&other| other == width).count());
    let has_diagonal = || {
        numbers.lines().skip(1).any(|line| {
            let mut words = numbers.words(line);
            words.next() == words.next()
        })
    };
    Some(match (first, below.first(), usual) {
        // A table whose headings are not the expected ones.
        _ if has_title && first > 1 && below.iter().all(|&width| width == first) => return None,
        (2, _, None | Some(1 | 2)) => Format::Pairs,
        (2, _, Some(3)) if has_diagonal() => Format::Qubo,
        (2, _, Some(3)) => Format::MaxCut,
        (2, ..) => Format::Sac94,
        (1, Some(1), Some(1 | 2)) if below.contains(&2) => Format::Kplib,
        (1, Some(2), Some(3)) => Format::Bqp,
        (1, _, Some(3)) => Format::Indexed,
        (1, Some(3), _) => Format::Orlib,
        (1, _, _) if widths.len() <= 5 => Format::Kreher,
        (3, ..) if usual != Some(3) => Format::OrlibSingle,
        _ => return None,
    })
}
