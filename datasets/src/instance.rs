use serde::{Deserialize, Serialize};
use volery_engine::ProblemSpec;
use wildmatch::WildMatch;

use crate::{Error, Format, Interpretation, text};

/// A problem with its name and what is known about it.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Instance {
    /// What results call it.
    pub name: String,
    /// What papers call it, such as `KP1_100` and `KP21`.
    pub aliases: Vec<String>,
    /// The problem itself.
    pub spec: ProblemSpec,
    /// The length of a solution.
    pub bits: usize,
    /// The value to beat, if one is known.
    pub reference: Option<Reference>,
    /// The layout in which a user's file was read.
    pub format: Option<Format>,
    /// What that file was taken to mean.
    #[doc(hidden)]
    pub interpretation: Interpretation,
}

/// An instance's optimum, or the best value that anyone has published.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub struct Reference {
    /// The objective value.
    pub value: f64,
    /// Whether it is proven that no solution is better.
    pub optimal: bool,
}

impl Instance {
    /// An instance with no other names and no known value.
    pub fn new(name: impl Into<String>, spec: ProblemSpec, bits: usize) -> Self {
        Self {
            name: name.into(),
            aliases: Vec::new(),
            spec,
            bits,
            reference: None,
            format: None,
            interpretation: Interpretation::default(),
        }
    }
}

impl Reference {
    pub(crate) fn optimum(value: f64) -> Self {
        Self {
            value,
            optimal: true,
        }
    }
}

/// The positions of the instances that `patterns` choose: all of them if there is no pattern, and
/// otherwise each once, in the order of the patterns.
///
/// `names` has each instance's name, followed by its aliases. A pattern with `*` or `?` looks at
/// aliases only if it fits no name, or `kp*` would be unpredictable.
pub fn choose(owner: &str, names: &[Vec<&str>], patterns: &[String]) -> Result<Vec<usize>, Error> {
    if patterns.is_empty() {
        return Ok((0..names.len()).collect());
    }
    let mut chosen = Vec::new();
    let mut taken = vec![false; names.len()];
    for pattern in patterns {
        let glob = WildMatch::new_case_insensitive(text::trim(pattern));
        let fitting = |spellings: usize| -> Vec<usize> {
            (0..names.len())
                .filter(|&at| {
                    names[at]
                        .iter()
                        .take(spellings)
                        .any(|name| glob.matches(name))
                })
                .collect()
        };
        let found = Some(fitting(1))
            .filter(|found| !found.is_empty())
            .unwrap_or_else(|| fitting(usize::MAX));
        if found.is_empty() {
            let known: Vec<&str> = names.iter().map(|names| names[0]).collect();
            let message = format!("in {owner} {}", text::unknown("instance", pattern, &known));
            return Err(Error::new(message).for_key("instances"));
        }
        chosen.extend(
            found
                .into_iter()
                .filter(|&at| !std::mem::replace(&mut taken[at], true)),
        );
    }
    Ok(chosen)
}
