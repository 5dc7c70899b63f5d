//! Max-Ones and Royal Road, which exist at any size.

use volery_engine::limits;
use volery_engine::{MaxOnes, RoyalRoad};

use crate::{Error, Instance, Reference, SuiteOptions, instance};

const BLOCK: usize = 8;

/// The sizes in the XBPSO paper's tables, which are what the suite holds unless others are asked for.
pub(super) fn usual_names(suite: &str) -> Vec<String> {
    let sizes = if suite == "max-ones" {
        [100, 150, 200, 250, 300, 350]
    } else {
        [32, 40, 56, 80, 96, 120]
    };
    sizes.iter().map(|size| format!("{suite}-{size}")).collect()
}

/// The size in a name such as `max-ones-100`, or in a bare `100`.
pub(super) fn size_in(suite: &str, name: &str) -> Option<usize> {
    let name = name.trim().to_lowercase();
    name.strip_prefix(suite)
        .map_or(Some(name.as_str()), |rest| rest.strip_prefix('-'))?
        .parse()
        .ok()
}

pub(super) fn load(suite: &str, options: &SuiteOptions) -> Result<Vec<Instance>, Error> {
    let usual = usual_names(suite);
    let names: Vec<Vec<&str>> = usual.iter().map(|name| vec![name.as_str()]).collect();
    let choose = |patterns: &[String]| -> Result<Vec<usize>, Error> {
        let chosen = instance::choose(&format!("the suite `{suite}`"), &names, patterns);
        let chosen = chosen
            .map_err(|error| error.noting(format_args!("any other size is `{suite}-SIZE`")))?;
        Ok(chosen
            .into_iter()
            .filter_map(|index| size_in(suite, &usual[index]))
            .collect())
    };
    let mut sizes: Vec<(usize, &'static str)> =
        options.sizes.iter().map(|&size| (size, "sizes")).collect();
    for name in &options.instances {
        let found = size_in(suite, name)
            .map_or_else(|| choose(std::slice::from_ref(name)), |size| Ok(vec![size]))?;
        sizes.extend(found.into_iter().map(|size| (size, "instances")));
    }
    if sizes.is_empty() {
        sizes.extend(choose(&[])?.into_iter().map(|size| (size, "suite")));
    }
    let mut seen = std::collections::HashSet::new();
    sizes.retain(|&(size, _)| seen.insert(size));
    sizes
        .into_iter()
        .map(|(bits, key)| build(suite, bits).map_err(|fault| Error::new(fault).for_key(key)))
        .collect()
}

fn build(suite: &str, bits: usize) -> Result<Instance, String> {
    let least = if suite == "max-ones" { 1 } else { BLOCK };
    if !(least..=limits::BITS).contains(&bits) {
        return Err(format!(
            "the size of `{suite}` must be from {least} to {} bits, not {bits}",
            limits::BITS
        ));
    }
    let (spec, optimum) = if suite == "max-ones" {
        (MaxOnes { bits }.spec(), bits)
    } else {
        (RoyalRoad { bits }.spec(), bits / BLOCK)
    };
    Ok(Instance {
        reference: Some(Reference::optimum(optimum as f64)),
        ..Instance::new(format!("{suite}-{bits}"), spec, bits)
    })
}
