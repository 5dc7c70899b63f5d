//! The layouts of the 0-1 knapsack.

use volery_engine::limits;

use super::draft::{Draft, MAX_INSTANCES};
use super::scanner::{Scanner, is_prose};
use crate::decimal::Decimal;
use crate::sources::split_path;
use crate::table::DecimalMark;
use crate::{Error, Format, Sources, text};

pub(super) fn pairs(mut scanner: Scanner<'_>, format: Format) -> Result<Draft, Error> {
    let [mut items, mut capacity] =
        scanner.row(2, || "the number of items and the capacity".into())?;
    if format == Format::CapacityFirst {
        (items, capacity) = (capacity, items);
    }
    let items = scanner.count(items, "items", limits::BITS)?;
    let capacity = scanner.amount(capacity)?;
    let [profits, weights] = two_columns(&mut scanner, items, format == Format::WeightFirst)?;
    let mut draft = Draft::knapsack(profits, weights, capacity);
    let next_line = scanner.lines().next().unwrap_or("");
    if let Some(solution) = scanner
        .words(next_line)
        .map(bit)
        .collect::<Option<Vec<bool>>>()
        .filter(|bits| bits.len() == items)
    {
        scanner.next_line();
        draft = draft
            .solved_by(&solution)
            .map_err(|fault| scanner.error(fault))?;
    }
    scanner.finish(&format!("its {items} items"))?;
    Ok(draft)
}

pub(super) fn kplib(mut scanner: Scanner<'_>) -> Result<Draft, Error> {
    let items = item_count(&mut scanner)?;
    let capacity = capacity(&mut scanner)?;
    let [profits, weights] = two_columns(&mut scanner, items, false)?;
    scanner.finish(&format!("its {items} items"))?;
    Ok(Draft::knapsack(profits, weights, capacity))
}

pub(super) fn indexed(mut scanner: Scanner<'_>) -> Result<Draft, Error> {
    let items = item_count(&mut scanner)?;
    let (mut profits, mut weights) = (Vec::new(), Vec::new());
    let mut first_index = 0;
    for item in 0..items {
        let [index, profit, weight] = scanner.row(3, || {
            format!(
                "the index, profit and weight of item {} of {items}",
                item + 1
            )
        })?;
        let index = scanner.index(index, "an item's index")?;
        if item == 0 {
            first_index = index.min(1);
        }
        if index != first_index + item {
            return Err(scanner.error(format!(
                "expected the index {}, but found {index}",
                first_index + item
            )));
        }
        profits.push(scanner.profit(profit)?);
        weights.push(scanner.amount(weight)?);
    }
    let capacity = capacity(&mut scanner)?;
    scanner.finish("the capacity")?;
    Ok(Draft::knapsack(profits, weights, capacity))
}

/// The lists may wrap only if the user named the format: many layouts have `2n + 2` numbers.
pub(super) fn kreher(mut scanner: Scanner<'_>, may_wrap: bool) -> Result<Draft, Error> {
    let items = item_count(&mut scanner)?;
    let mut list = |what: &str| {
        let found = scanner
            .lines()
            .next()
            .map_or(items, |line| scanner.words(line).count());
        if found != items && !may_wrap {
            scanner.next_line();
            return Err(scanner.error(format!(
                "expected {items} {what} on this line, but found {found}"
            )));
        }
        let amounts = match what {
            "profits" => scanner.profits(items)?,
            _ => scanner.amounts(items, what)?,
        };
        if scanner.at_line_end() {
            Ok(amounts)
        } else {
            Err(scanner.error(format!("there are more than {items} {what}")))
        }
    };
    let (weights, profits) = (list("weights")?, list("profits")?);
    let capacity = capacity(&mut scanner)?;
    scanner.finish("the capacity")?;
    Ok(Draft::knapsack(profits, weights, capacity))
}

pub(super) fn is_pisinger_csv(scanner: &Scanner<'_>) -> bool {
    let labels: Vec<_> = scanner
        .lines()
        .take(4)
        .filter_map(|line| scanner.words(line).next())
        .collect();
    matches!(labels[..], [_, "n", "c", "z"])
}

pub(super) fn pisinger_csv(mut scanner: Scanner<'_>) -> Result<Vec<Draft>, Error> {
    let mut drafts = Vec::new();
    while let Some(title) = scanner.next_line() {
        if drafts.len() == MAX_INSTANCES {
            return Err(scanner.error(format!(
                "the file has more instances than the limit of {MAX_INSTANCES}"
            )));
        }
        let name = scanner.words(title).collect::<Vec<_>>().join(" ");
        let items = labelled(&mut scanner, "n")?;
        let items = scanner.count(items, "items", limits::BITS)?;
        let capacity = labelled(&mut scanner, "c")?;
        let capacity = scanner.amount(capacity)?;
        let optimum = labelled(&mut scanner, "z")?;
        let optimum = Some(scanner.amount(optimum)?);
        scanner.skip_lines(|line| line.trim_start_matches('"').starts_with("time"));
        let (mut profits, mut weights) = (Vec::new(), Vec::new());
        for item in 1..=items {
            let [_, profit, weight, _] = scanner.row(4, || {
                format!("`index,profit,weight,x` for item {item} of {items}")
            })?;
            profits.push(scanner.profit(profit)?);
            weights.push(scanner.amount(weight)?);
        }
        scanner.skip_lines(|line| !line.contains(char::is_alphanumeric));
        drafts.push(Draft {
            name: Some(name),
            optimum,
            ..Draft::knapsack(profits, weights, capacity)
        });
    }
    Ok(drafts)
}

fn labelled<'a>(scanner: &mut Scanner<'a>, label: &str) -> Result<&'a str, Error> {
    match scanner.row(2, || format!("`{label}` and a number"))? {
        [found, value] if found == label => Ok(value),
        [found, _] => Err(scanner.error(format!(
            "expected `{label}`, but found {}",
            text::quote(found)
        ))),
    }
}

/// What the paths of a set such as `p01_c.txt` and `p01_w.txt` start with.
pub(super) fn burkardt_prefix(path: &str) -> Option<&str> {
    ["_c.txt", "_w.txt", "_p.txt", "_s.txt"]
        .iter()
        .find_map(|end| path.strip_suffix(end))
}

pub(super) fn burkardt(
    sources: &Sources,
    path: &str,
    mark: Option<DecimalMark>,
) -> Result<Draft, Error> {
    let unnamed = || {
        Error::in_file(
            sources.display(path),
            "in the `burkardt` format the name ends in _c.txt, _w.txt or _p.txt",
        )
    };
    let prefix = burkardt_prefix(path).ok_or_else(unnamed)?;
    let column = |part: char, expected: Option<usize>| -> Result<Vec<Decimal>, Error> {
        let path = format!("{prefix}_{part}.txt");
        let (file, bytes) = (sources.display(&path), sources.read(&path)?);
        let text = text::decode_data(&file, &bytes)?;
        let mut scanner = Scanner::single_column(&file, &text, mark);
        scanner.skip_lines(is_prose);
        let found = scanner.lines().flat_map(|line| scanner.words(line)).count();
        let count = expected.map_or_else(
            || scanner.count(&found.to_string(), "items", limits::BITS),
            Ok,
        )?;
        if found != count {
            return Err(Error::in_file(
                &file,
                format!("expected {count} numbers, but found {found}"),
            ));
        }
        match part {
            'p' => scanner.profits(count),
            _ => scanner.amounts(count, "numbers"),
        }
    };
    let weights = column('w', None)?;
    let items = Some(weights.len());
    let mut draft = Draft::knapsack(column('p', items)?, weights, column('c', Some(1))?[0]);
    let solution_path = format!("{prefix}_s.txt");
    if sources.is_file(&solution_path) {
        let fault = |fault: String| Error::in_file(sources.display(&solution_path), fault);
        let taken = |number: &Decimal| number.whole().filter(|&bit| bit <= 1).map(|bit| bit == 1);
        let solution: Option<Vec<bool>> = column('s', items)?.iter().map(taken).collect();
        draft = draft
            .solved_by(&solution.ok_or_else(|| fault("a solution has only 0s and 1s".into()))?)
            .map_err(fault)?;
    }
    Ok(Draft {
        name: Some(split_path(prefix).1.to_owned()),
        ..draft
    })
}

fn item_count(scanner: &mut Scanner<'_>) -> Result<usize, Error> {
    let [items] = scanner.row(1, || "the number of items".into())?;
    scanner.count(items, "items", limits::BITS)
}

fn capacity(scanner: &mut Scanner<'_>) -> Result<Decimal, Error> {
    let [capacity] = scanner.row(1, || "the capacity".into())?;
    scanner.amount(capacity)
}

/// The profits and the weights.
fn two_columns(
    scanner: &mut Scanner<'_>,
    items: usize,
    weight_first: bool,
) -> Result<[Vec<Decimal>; 2], Error> {
    let (mut profits, mut weights) = (Vec::new(), Vec::new());
    for item in 1..=items {
        let row: [&str; 2] =
            scanner.row(2, || format!("the two numbers of item {item} of {items}"))?;
        profits.push(scanner.profit(row[usize::from(weight_first)])?);
        weights.push(scanner.amount(row[usize::from(!weight_first)])?);
    }
    Ok([profits, weights])
}

fn bit(word: &str) -> Option<bool> {
    match word {
        "0" => Some(false),
        "1" => Some(true),
        _ => None,
    }
}
