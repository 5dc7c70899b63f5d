//! One algorithm's main figures in words. Each says which instances it covers, unless that is all.

use crate::analysis::Analysis;
use crate::analysis::summary::Summary;
use crate::results::Kind;
use volery_display::text::{self, counted, list, share_of};

/// What an algorithm does, and on how many instances.
pub(super) struct Claim {
    pub(super) predicate: String,
    instances: usize,
}

/// The leader's main figures: one sentence if they all cover every instance.
pub(super) fn of_leader(analysis: &Analysis, leader: usize) -> Vec<String> {
    let (label, overall) = (analysis.label(leader), &analysis.overall);
    let all = analysis.instances.len();
    let first = match &analysis.instances[..] {
        [row] => row.summaries[leader].mean().map(|mean| {
            format!(
                "has a mean of {}{}",
                row.show_mean(mean),
                in_feasible_runs(analysis, leader)
            )
        }),
        _ => overall.records[leader].mean_rank.map(|rank| {
            let instances = share_of(overall.ranked_instances, all, "instance");
            format!(
                "has a mean rank of {rank:.2} among {} over {instances}",
                overall.order.len()
            )
        }),
    };
    let claims = [error(analysis, leader), hits(analysis, leader)];
    let claims = claims.iter().flatten();
    if overall.ranked_instances == all && claims.clone().all(|claim| claim.instances == all) {
        let predicates = first.iter().chain(claims.map(|claim| &claim.predicate));
        let predicates = Some(list(predicates)).filter(|it| !it.is_empty());
        return vec![format!(
            "{label} {}.",
            predicates.unwrap_or("ranks first".to_owned())
        )];
    }
    let first = format!("{label} {}.", first.unwrap_or("ranks first".to_owned()));
    [first]
        .into_iter()
        .chain(claims.map(|claim| claim.sentence(all)))
        .collect()
}

impl Claim {
    pub(super) fn sentence(&self, all: usize) -> String {
        match self.instances {
            1 if all == 1 => format!("It {}.", self.predicate),
            instances if instances == all => {
                format!("On all {} it {}.", counted(all, "instance"), self.predicate)
            }
            instances => format!(
                "On {} it {}.",
                share_of(instances, all, "instance"),
                self.predicate
            ),
        }
    }
}

fn summaries(analysis: &Analysis, algorithm: usize) -> impl Iterator<Item = &Summary> {
    analysis
        .instances
        .iter()
        .map(move |row| &row.summaries[algorithm])
}

pub(super) fn in_feasible_runs(analysis: &Analysis, algorithm: usize) -> &'static str {
    match summaries(analysis, algorithm).all(|it| it.feasible == it.runs) {
        true => "",
        false => " in its feasible runs",
    }
}

/// What to call the references, if the instances all have one.
fn reference_name(analysis: &Analysis) -> Option<&'static str> {
    let instances = analysis.results.instances.iter();
    let kinds: Vec<Kind> = instances
        .map(|it| Some(it.reference?.1))
        .collect::<Option<_>>()?;
    Some(
        match [Kind::Optimum, Kind::BestKnown].map(|kind| kinds.contains(&kind)) {
            [true, true] => "the optimum or best known value",
            [true, false] => "the optimum",
            _ => "the best known value",
        },
    )
}

pub(super) fn error(analysis: &Analysis, algorithm: usize) -> Option<Claim> {
    let (instances, reference) = (analysis.overall.error_instances, reference_name(analysis)?);
    let error = analysis.overall.records[algorithm]
        .average_error
        .filter(|&error| error > 0.0)?;
    let is_zero = |reference: Option<(f64, Kind)>| reference.is_some_and(|(value, _)| value == 0.0);
    let zeros = analysis
        .results
        .instances
        .iter()
        .filter(|it| is_zero(it.reference))
        .count();
    let rest = match analysis.instances.len() - instances {
        0 => String::new(),
        rest if rest == zeros => {
            format!("; elsewhere {reference} is zero, which gives no percentage")
        }
        _ => "; elsewhere not every algorithm has such a percentage".to_owned(),
    };
    let predicate = format!(
        "ends {}% from {reference} on average{}{rest}",
        text::significant(error, 2),
        in_feasible_runs(analysis, algorithm)
    );
    Some(Claim {
        predicate,
        instances,
    })
}

pub(super) fn hits(analysis: &Analysis, algorithm: usize) -> Option<Claim> {
    let summaries = || summaries(analysis, algorithm).filter(|it| it.runs > 0);
    let predicate = format!(
        "reaches {} in {} of {}",
        reference_name(analysis)?,
        text::count(summaries().map(|it| it.hits as u64).sum()),
        counted(summaries().map(|it| it.runs).sum(), "run")
    );
    Some(Claim {
        predicate,
        instances: summaries().count(),
    })
}
