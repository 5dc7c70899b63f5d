//! Names on the command line.

use volery_datasets::keys::{fold, suggest};
use volery_datasets::text::quote;

use crate::Failure;

/// The one of `known` that has this name, in any letter case.
pub(crate) fn find<'a, T>(
    kind: &str,
    name: &str,
    known: &'a [T],
    name_of: fn(&T) -> &str,
) -> Result<&'a T, Failure> {
    known
        .iter()
        .find(|each| fold(name_of(each)) == fold(name))
        .ok_or_else(|| {
            let names: Vec<&str> = known.iter().map(name_of).collect();
            Failure::input(format!(
                "there is no {kind} {}; {}",
                quote(name),
                suggest(name, &names)
            ))
        })
}
