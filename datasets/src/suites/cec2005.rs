//! The CEC 2005 functions, with their shifts and matrices from the official files.

use volery_engine::{Cec2005Data, Encoding};

use crate::table::key;
use crate::{Error, Instance, Reference, Sources, SuiteOptions, instance, text};

pub(super) const FOLDER: &str = "cec2005/input_data";

/// Each function's shift file, and the start of its matrix files' names.
const FILES: [(&str, &str); 25] = [
    ("sphere_func_data", ""),
    ("schwefel_102_data", ""),
    ("high_cond_elliptic_rot_data", "elliptic_M"),
    ("schwefel_102_data", ""),
    ("schwefel_206_data", ""),
    ("rosenbrock_func_data", ""),
    ("griewank_func_data", "griewank_M"),
    ("ackley_func_data", "ackley_M"),
    ("rastrigin_func_data", ""),
    ("rastrigin_func_data", "rastrigin_M"),
    ("weierstrass_data", "weierstrass_M"),
    ("schwefel_213_data", ""),
    ("EF8F2_func_data", ""),
    ("E_ScafferF6_func_data", "E_ScafferF6_M"),
    ("hybrid_func1_data", ""),
    ("hybrid_func1_data", "hybrid_func1_M"),
    ("hybrid_func1_data", "hybrid_func1_M"),
    ("hybrid_func2_data", "hybrid_func2_M"),
    ("hybrid_func2_data", "hybrid_func2_M"),
    ("hybrid_func2_data", "hybrid_func2_M"),
    ("hybrid_func3_data", "hybrid_func3_M"),
    ("hybrid_func3_data", "hybrid_func3_HM"),
    ("hybrid_func3_data", "hybrid_func3_M"),
    ("hybrid_func4_data", "hybrid_func4_M"),
    ("hybrid_func4_data", "hybrid_func4_M"),
];
const OFFICIAL_DIMENSIONS: [usize; 4] = [2, 10, 30, 50];
const USUAL_BITS: usize = 15;

/// Reads the value of the `encoding` key.
pub fn parse_encoding(name: &str) -> Result<Encoding, String> {
    match key(name).as_str() {
        "binary" => Ok(Encoding::Binary),
        "gray" | "grey" => Ok(Encoding::Gray),
        _ => Err(text::unknown("encoding", name, &["binary", "gray"])),
    }
}

pub(super) fn names() -> Vec<String> {
    (1..=FILES.len())
        .map(|function| format!("F{function}"))
        .collect()
}

pub(super) fn load(sources: &Sources, options: &SuiteOptions) -> Result<Vec<Instance>, Error> {
    for (key, value, range) in [
        ("dimension", options.dimension, Cec2005Data::DIMENSIONS),
        (
            "bits_per_variable",
            options.bits_per_variable,
            Cec2005Data::BITS_PER_VARIABLE,
        ),
    ] {
        if let Some(value) = value.filter(|value| !range.contains(value)) {
            return Err(Error::new(format!(
                "`{key}` must be from {} to {}, not {value}",
                range.start(),
                range.end()
            ))
            .for_key(key));
        }
    }
    let names = names();
    let spellings: Vec<Vec<&str>> = names.iter().map(|name| vec![name.as_str()]).collect();
    let chosen = instance::choose("the suite `cec2005`", &spellings, &options.instances)?;
    chosen
        .into_iter()
        .map(|index| load_function(sources, index + 1, options))
        .collect()
}

fn load_function(
    sources: &Sources,
    function: usize,
    options: &SuiteOptions,
) -> Result<Instance, Error> {
    let is_composition = function >= 15;
    let usual_dimension = if is_composition { 10 } else { 5 };
    let dimension = options.dimension.unwrap_or(usual_dimension);
    let bits_per_variable = options.bits_per_variable.unwrap_or(USUAL_BITS);
    let encoding = options.encoding.unwrap_or(Encoding::Binary);
    let components = if is_composition { 10 } else { 1 };

    let (shift_file, matrix_file) = FILES[function - 1];
    let rows = |file: &str, first, count| read_rows(sources, file, first, count, dimension);
    let shifts = rows(shift_file, if function == 12 { 200 } else { 0 }, components)?;
    let matrices = match function {
        5 => rows(shift_file, 1, dimension)?,
        12 => [rows(shift_file, 0, dimension)?, rows(shift_file, 100, dimension)?].concat(),
        _ if matrix_file.is_empty() => Vec::new(),
        _ if OFFICIAL_DIMENSIONS.contains(&dimension) => rows(&format!("{matrix_file}_D{dimension}"), 0, components * dimension)?,
        _ => Cec2005Data::seeded_matrix(function, dimension).ok_or_else(|| {
            let message = format!("F{function} has matrices only for a `dimension` of 2, 10, 30 or 50, not {dimension}");
            Error::new(message).for_key("dimension")
        })?,
    };
    let data = Cec2005Data {
        function,
        dimension,
        bits_per_variable,
        encoding,
        shifts,
        matrices,
    };

    // Another form is another problem, so it must not pass for the published one.
    let differences = [
        (dimension != usual_dimension, format!("-d{dimension}")),
        (
            bits_per_variable != USUAL_BITS,
            format!("-{bits_per_variable}bit"),
        ),
        (encoding == Encoding::Gray, "-gray".to_owned()),
    ];
    let suffix: String = differences
        .into_iter()
        .filter_map(|(differs, mark)| differs.then_some(mark))
        .collect();
    // The minimiser lies between the points that bits can encode, so the minimum is only a bound.
    let reference = Cec2005Data::minimum(function).map(Reference::optimum);
    Ok(Instance {
        reference,
        ..Instance::new(
            format!("F{function}{suffix}"),
            data.spec(),
            dimension * bits_per_variable,
        )
    })
}

/// The first `width` numbers on each of `count` lines, starting at line `first` (from 0).
fn read_rows(
    sources: &Sources,
    file: &str,
    first: usize,
    count: usize,
    width: usize,
) -> Result<Vec<f64>, Error> {
    let path = sources.locate_data("cec2005", &format!("{FOLDER}/{file}.txt"))?;
    let text = text::read(&path)?;
    let mut lines = text::lines(&text)
        .enumerate()
        .filter(|(_, line)| !line.trim().is_empty())
        .skip(first);
    let mut numbers = Vec::new();
    for row in first..first + count {
        let (index, line) = lines.next().unwrap_or((row, ""));
        let finite = line
            .split_whitespace()
            .take(width)
            .map_while(|word| word.parse::<f64>().ok().filter(|number| number.is_finite()));
        numbers.extend(finite);
        if numbers.len() != (row + 1 - first) * width {
            let message = format!(
                "expected {width} numbers; the file is damaged, so get a fresh copy with `volery data fetch cec2005`"
            );
            return Err(Error::at_line(path.display(), index + 1, message));
        }
    }
    Ok(numbers)
}
