//! Finds the layout of a file whose format is not named.

use super::quadratic::{self, Likeness, Listing};
use super::scanner::{Scanner, is_prose};
use super::{Content, Draft, InstanceFile, diagnose, items, multi, single};
use crate::table::has_header;
use crate::{Error, Format, text};

/// The knapsacks that are nothing but numbers, and so are told apart by trying each.
const KNAPSACKS: [Format; 8] = [
    Format::Pairs,
    Format::CapacityFirst,
    Format::Kplib,
    Format::Indexed,
    Format::Kreher,
    Format::Orlib,
    Format::OrlibSingle,
    Format::Sac94,
];

/// The layouts that a file could have, and why it cannot have the others.
#[derive(Default)]
struct Candidates {
    /// Those whose lines break where the file's do. Only the first of several needs its drafts.
    likely: Vec<(Format, Vec<Draft>)>,
    /// Those that fit only by their count of numbers, or only just.
    unlikely: Vec<Format>,
    faults: Vec<(Format, Error)>,
}

pub(super) fn detect(file: &InstanceFile<'_>, text: &str) -> Result<(Format, Vec<Draft>), Error> {
    let start = Scanner::new(&file.name, text, file.options.table.decimal);
    if let Some(format) = signature(file, text, &start) {
        return Ok((format, file.read_text(text, &start, format)?.drafts));
    }
    let listings = quadratic::list(&file.name, text, &start, None, &file.options.table);
    if quadratic::is_labelled(text, &start) {
        return choose_meaning(file, &listings?);
    }
    let mut found = Candidates::default();
    for format in KNAPSACKS {
        match file.read_text(text, &start, format) {
            Ok(reading) if reading.lines_agree => found.likely.push((format, reading.drafts)),
            Ok(_) => found.unlikely.push(format),
            Err(fault) => found.faults.push((format, fault)),
        }
    }
    // Both fit only where the number of items is the capacity, and then they agree.
    if found.has(Format::Pairs) {
        found.remove(Format::CapacityFirst);
    }
    found.doubt_small_capacity();
    match listings {
        Ok(listings) => found.weigh(file, &listings),
        Err(fault) => found.faults.push((Format::MaxCut, fault)),
    }
    match found.likely.len() {
        0 if found.unlikely.is_empty() => match diagnose::cause(file, &start, found.faults) {
            Some(fault) => Err(fault),
            None => Ok((
                Format::Table,
                vec![items::read(&file.name, file.bytes, file.options)?],
            )),
        },
        0 => Err(ambiguity(file, found.unlikely)),
        1 => {
            check_order(file, text, found.likely[0].0)?;
            check_title(file, &start, found.likely[0].0)?;
            Ok(found.likely.remove(0))
        }
        _ => Err(ambiguity(
            file,
            found.likely.iter().map(|&(format, _)| format),
        )),
    }
}

impl Candidates {
    fn has(&self, format: Format) -> bool {
        self.likely.iter().any(|&(other, _)| other == format)
    }

    fn remove(&mut self, format: Format) {
        self.likely.retain(|&(other, _)| other != format);
    }

    /// The first line of a list without a header may count the others by chance. Its first number
    /// is then too small for a capacity.
    fn doubt_small_capacity(&mut self) {
        let Some((_, drafts)) = self
            .likely
            .iter()
            .find(|(format, _)| *format == Format::CapacityFirst)
        else {
            return;
        };
        let Content::Knapsack(knapsack) = &drafts[0].content else {
            return;
        };
        let (weights, capacity) = (&knapsack.weights[0], knapsack.capacities[0].to_f64());
        let fitting = weights
            .iter()
            .filter(|weight| weight.to_f64() < capacity)
            .count();
        if 2 * fitting < weights.len() {
            self.unlikely
                .extend((fitting > 1).then_some(Format::CapacityFirst));
            self.remove(Format::CapacityFirst);
        }
    }

    /// Adds what the file could be as a graph or matrix. Any graph without weights is a knapsack
    /// with its capacity first too, so there the numbers must decide.
    fn weigh(&mut self, file: &InstanceFile<'_>, listings: &[Listing]) {
        let formats = listings[0].plausible_formats(file.options.direction.is_some());
        let drafts = quadratic::drafts(&file.name, listings, formats[0]);
        let has_rival = self.has(Format::Pairs) || self.has(Format::CapacityFirst);
        match (listings[0].likeness(), drafts) {
            (Some(Likeness::None), _) if has_rival => {}
            (Some(Likeness::Faint), _) if self.has(Format::Pairs) => {}
            (Some(Likeness::Faint), Ok(_)) if !has_rival => self.unlikely.push(Format::MaxCut),
            (Some(_), Err(_)) if has_rival => self.likely.push((Format::MaxCut, Vec::new())),
            (_, Err(fault)) => self.faults.push((Format::MaxCut, fault)),
            (likeness, Ok(drafts)) => {
                if likeness == Some(Likeness::Certain) {
                    self.remove(Format::CapacityFirst);
                }
                self.likely.push((formats[0], drafts));
                self.likely
                    .extend(formats[1..].iter().map(|&format| (format, Vec::new())));
            }
        }
    }
}

/// Reads what is known to be a graph or a matrix, if only one meaning is plausible.
pub(super) fn choose_meaning(
    file: &InstanceFile<'_>,
    listings: &[Listing],
) -> Result<(Format, Vec<Draft>), Error> {
    let formats = listings[0].plausible_formats(file.options.direction.is_some());
    let drafts = quadratic::drafts(&file.name, listings, formats[0])?;
    match formats[..] {
        [only] => Ok((only, drafts)),
        _ => Err(ambiguity(file, formats)),
    }
}

fn ambiguity(file: &InstanceFile<'_>, formats: impl IntoIterator<Item = Format>) -> Error {
    let formats: Vec<String> = formats.into_iter().map(Format::described).collect();
    let remedy = if formats.len() == 1 {
        "confirm it"
    } else {
        "the right one"
    };
    let message = format!(
        "the file could be {}; set `format` to {remedy}",
        formats.join(" or ")
    );
    Error::in_file(&file.name, message)
}

/// Two words above pairs of numbers are a title, unless something says that they are headings.
fn check_title(file: &InstanceFile<'_>, start: &Scanner<'_>, format: Format) -> Result<(), Error> {
    let are_headings = |line| {
        is_prose(line)
            && start.words(line).count() == 2
            && (start.has_separator(line)
                || line.trim().contains('\t')
                || start.words(line).any(items::is_heading))
    };
    if matches!(format, Format::Pairs | Format::CapacityFirst)
        && start.lines().next().is_some_and(are_headings)
    {
        let message = format!(
            "the first line could be a title above {} or the headings of a `table`; set `format`",
            format.described()
        );
        return Err(Error::in_file(&file.name, message));
    }
    Ok(())
}

/// The format that the file's name, its words or the user's other settings leave no doubt about.
pub(super) fn signature(
    file: &InstanceFile<'_>,
    text: &str,
    start: &Scanner<'_>,
) -> Option<Format> {
    let options = file.options;
    let top: Vec<&str> = start.lines().take(200).collect();
    // A comment above plain numbers may name the columns too, but a table's rows are no header.
    let uncommented = top.iter().any(|line| line.contains(char::is_alphabetic));
    let is_single_column = top.iter().all(|line| line.split_whitespace().count() == 1);
    let extension = text::trim(file.path)
        .rsplit_once('.')
        .map(|(_, extension)| extension.to_lowercase());
    if single::is_pisinger_csv(start) {
        Some(Format::PisingerCsv)
    } else if top.iter().any(|line| multi::problem_name(line).is_some()) {
        Some(Format::Sac94)
    } else if let Some(format) = quadratic::announced(text, start) {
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
    let other = match format {
        Format::Pairs => format!(" or {}", Format::WeightFirst.described()),
        _ => ", or swap the numbers".to_owned(),
    };
    let message = format!(
        "this line has weights and profits in another order than the layout that the numbers fit; set `format` to confirm {}{other}",
        format.described()
    );
    Err(Error::at_line(&file.name, line + 1, message))
}
