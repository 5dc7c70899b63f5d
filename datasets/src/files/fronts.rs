//! Knapsacks with several profits: the layout `mobkp`, and tables.

use volery_engine::pareto::{Goal, MAX_OBJECTIVES, ObjectiveSpace};
use volery_engine::{Direction, KnapsackFront, Profits, limits};

use super::scanner::{Scanner, is_prose};
use super::{Content, FileOptions, Knapsack, items};
use crate::decimal::{Decimal, Rounding, rounding_notice, to_integers};
use crate::{Error, Interpretation, Sources, table, text};

/// The layout in a few words, with `/` for a line break.
pub const MOBKP_LAYOUT: &str =
    "n m / capacity / n lines: weight and m profits / perhaps: count / the exact front";

/// A file of items with several profits.
pub struct FrontFile {
    /// The problem.
    pub data: KnapsackFront,
    /// The exact front that the file lists, if any.
    pub exact_front: Vec<Vec<f64>>,
    /// What the file was taken to mean.
    pub interpretation: Interpretation,
}

/// Whether a file starts as one in the layout `mobkp` does, which no other layout can.
pub fn looks_like_mobkp(file: &str, bytes: &[u8]) -> bool {
    // An even length, for UTF-16. Ending at a line keeps a character whole.
    let start = &bytes[..bytes.len().min(4096)];
    let start = match start.iter().rposition(|&byte| byte == b'\n') {
        Some(end) if start.len() < bytes.len() && !start.contains(&0) => &start[..end],
        _ => start,
    };
    let Ok(text) = text::decode_data(file, start) else {
        return false;
    };
    let mut numbers = Scanner::new(file, &text, None);
    numbers.skip_lines(is_prose);
    let lines: Vec<Vec<&str>> = (numbers.lines().take(4))
        .map(|line| numbers.words(line).collect())
        .collect();
    let [sizes, capacity, first, second] = &lines[..] else {
        return false;
    };
    let objectives = sizes.get(1).and_then(|word| word.parse::<usize>().ok());
    (sizes.len(), capacity.len(), second.len()) == (2, 1, first.len())
        && objectives.is_some_and(|it| it >= 2 && it == first.len() - 1)
}

/// Reads a file in the layout `mobkp`, in which every profit is maximised.
pub fn load_mobkp(
    sources: &Sources,
    path: &str,
    options: &FileOptions,
) -> Result<FrontFile, Error> {
    let (file, bytes) = (sources.display(path), sources.read(path)?);
    let table_advice = "for a table, name its columns with `profits = [...]`";
    if table::is_workbook(&bytes) {
        return Err(Error::in_file(
            &file,
            format!("this is a workbook; {table_advice}"),
        ));
    }
    let text = text::decode_data(&file, &bytes)?;
    let mut numbers = Scanner::new(&file, &text, options.table.decimal);
    numbers.skip_lines(is_prose);
    let [items, objectives] = numbers
        .row(2, || "the numbers of items and of objectives".to_owned())
        .map_err(|error| error.noting(table_advice))?;
    let items = numbers.count(items, "items", limits::BITS)?;
    let objectives = numbers.count(objectives, "objectives", MAX_OBJECTIVES)?;
    if objectives < 2 {
        return Err(numbers.error("a front needs two objectives or more, and this file has one"));
    }
    let [capacity] = numbers.row(1, || "the capacity".to_owned())?;
    let capacities = vec![numbers.amount(capacity)?];
    let (mut weights, mut profits) = (Vec::new(), vec![Vec::new(); objectives]);
    for item in 1..=items {
        let expected = || format!("item {item} of {items}, as a weight and {objectives} profits");
        let words = row(&mut numbers, 1 + objectives, expected)?;
        weights.push(numbers.amount(words[0])?);
        for (column, word) in profits.iter_mut().zip(&words[1..]) {
            column.push(numbers.profit(word)?);
        }
    }
    let goal = |number| Goal::maximise(&format!("profit_{number}"));
    let goals: Vec<Goal> = (1..=objectives).map(goal).collect();
    let exact_front = exact_front(&mut numbers, &goals)?;
    let knapsack = Knapsack {
        profits: profits[0].clone(),
        weights: vec![weights],
        capacities,
    };
    let mut interpretation = Interpretation {
        format: "mobkp".to_owned(),
        content: format!("{}, with {objectives} profits", knapsack.describe()),
        ..Interpretation::default()
    };
    if !exact_front.is_empty() {
        let points = text::counted(exact_front.len(), "point");
        interpretation.content += &format!(" and an exact front of {points}");
    }
    let columns = goals.into_iter().zip(profits).collect();
    Ok(FrontFile {
        exact_front,
        ..convert(&file, knapsack, columns, interpretation)?
    })
}

/// The words of the next line, of which there must be `count`.
fn row<'a>(
    numbers: &mut Scanner<'a>,
    count: usize,
    expected: impl Fn() -> String,
) -> Result<Vec<&'a str>, Error> {
    let line = (numbers.next_line()).ok_or_else(|| numbers.ended(&expected()))?;
    let words: Vec<&str> = numbers.words(line).take(count + 1).collect();
    if words.len() != count {
        let (expected, found) = (expected(), text::quote(text::trim(line)));
        return Err(numbers.error(format!("expected {expected}, but found {found}")));
    }
    Ok(words)
}

fn exact_front(numbers: &mut Scanner<'_>, goals: &[Goal]) -> Result<Vec<Vec<f64>>, Error> {
    numbers.skip_lines(is_prose);
    if numbers.lines().next().is_none() {
        return Ok(Vec::new());
    }
    let [count] = numbers.row(1, || {
        "the number of points on the exact front, or the end of the file".to_owned()
    })?;
    let count = numbers.index(count, "the number of points")?;
    if count > ObjectiveSpace::MAX_EXACT_POINTS {
        return Err(numbers.error(format!(
            "{count} points are more than the limit of {}; end the file after its items",
            ObjectiveSpace::MAX_EXACT_POINTS
        )));
    }
    let mut points = Vec::new();
    for point in 1..=count {
        let expected = || format!("point {point} of {count}, as {} profits", goals.len());
        let words = row(numbers, goals.len(), expected)?.into_iter();
        let values = words.map(|word| Ok(numbers.profit(word)?.to_f64()));
        points.push(values.collect::<Result<_, Error>>()?);
    }
    numbers.finish("the exact front").map(|()| points)
}

/// Reads a table whose objectives are the columns with these headings.
pub fn load_profit_table(
    sources: &Sources,
    path: &str,
    options: &FileOptions,
    objectives: &[(String, Direction)],
) -> Result<FrontFile, Error> {
    let (file, bytes) = (sources.display(path), sources.read(path)?);
    let names: Vec<&str> = objectives.iter().map(|it| it.0.as_str()).collect();
    let mut options = options.clone();
    options.profit = names.first().map(|&first| first.to_owned());
    let (mut draft, others) = items::read_with(&file, &bytes, &options, &names[1..])?;
    draft.interpretation.format = "table".to_owned();
    let Content::Knapsack(knapsack) = draft.content else {
        return Err(Error::in_file(&file, "the table holds no items"));
    };
    let goals = objectives.iter().map(|(name, way)| Goal::new(name, *way));
    let columns = goals.zip([knapsack.profits.clone()].into_iter().chain(others));
    convert(&file, knapsack, columns.collect(), draft.interpretation)
}

fn convert(
    file: &str,
    mut knapsack: Knapsack,
    columns: Vec<(Goal, Vec<Decimal>)>,
    mut interpretation: Interpretation,
) -> Result<FrontFile, Error> {
    let (mut notices, mut profits) = (Vec::new(), Vec::new());
    let in_file = |fault| Error::in_file(file, fault);
    for (goal, column) in columns {
        let what = format!("amounts of {}", text::quote(&goal.name));
        let (amounts, decimals) =
            to_integers(&column, Rounding::Nearest, &what).map_err(in_file)?;
        notices.extend(rounding_notice(&column, decimals, &what));
        profits.push(Profits {
            goal,
            amounts,
            decimals: decimals.into(),
        });
    }
    // With one profit, a negative one rules its item out. Here it may be the price of another.
    knapsack.profits.fill(0.into());
    let plain = (knapsack.convert(&interpretation, &mut notices)).map_err(in_file)?;
    interpretation.notices.extend(notices);
    Ok(FrontFile {
        data: KnapsackFront {
            profits,
            weights: plain.weights,
            capacities: plain.capacities,
        },
        exact_front: Vec::new(),
        interpretation,
    })
}
