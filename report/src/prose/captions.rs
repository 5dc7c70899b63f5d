//! What the figures show.

use super::pairwise_test;
use crate::analysis::Analysis;
use crate::analysis::overall::MAX_FOR_ALL_PAIRS;
use crate::analysis::progress::GAPS;
use volery_display::text::{counted, share_of};

/// The critical-difference diagram's. It explains only the marks that are there.
pub(crate) fn diagram(analysis: &Analysis) -> String {
    let (overall, groups) = (&analysis.overall, &analysis.overall.groups);
    let test = format!(
        "{}, at the {} level after Holm's correction",
        pairwise_test(analysis),
        analysis.results.level
    );
    let mut caption = format!(
        "Mean ranks over {}, the best on the left. ",
        share_of(
            overall.ranked_instances,
            analysis.instances.len(),
            "instance"
        )
    );
    let is_complete = overall.order.len() <= MAX_FOR_ALL_PAIRS;
    caption += &match (groups.bars.is_empty(), groups.links.is_empty()) {
        (true, true) if is_complete => format!("Every pair differs by {test}."),
        (true, true) => format!("Every pair that was tested differs by {test}."),
        (false, true) => format!("A thick bar joins algorithms of which no two differ by {test}."),
        (true, false) => {
            format!("A dashed line joins just the two at its ends, which do not differ by {test}.")
        }
        (false, false) => format!(
            "A thick bar joins algorithms of which no two differ by {test}. A dashed line says the same of just the two at its ends."
        ),
    };
    if groups.unlinked > 0 {
        caption += &format!(
            " It leaves out {} of that kind; statistics.json has every test.",
            counted(groups.unlinked, "more pair")
        );
    }
    if !is_complete {
        caption += " Pairs without the control were not tested, and are never joined.";
    }
    caption
}

/// The convergence over `instances` of them.
pub(crate) fn convergence(analysis: &Analysis, instances: usize) -> String {
    let mut caption = format!(
        "Convergence. Each instance gives the median gap of its runs; the line is the median of those over {}, and the \
         band spans their quartiles.",
        share_of(instances, analysis.instances.len(), "instance")
    );
    let mut summaries = analysis.instances.iter().flat_map(|row| &row.summaries);
    if summaries.any(|it| it.feasible < it.runs) {
        caption +=
            " An algorithm has a line only where most of its runs are feasible on most instances.";
    }
    caption + untraced(analysis)
}

/// The run-time distribution over `instances` of them.
pub(crate) fn attainment(analysis: &Analysis, instances: usize) -> String {
    let gaps: Vec<String> = GAPS.iter().map(f64::to_string).collect();
    let mut yardsticks = analysis.instances.iter().filter_map(|row| row.yardstick);
    let of_zero = match yardsticks.any(|yardstick| yardstick.value == 0.0) {
        true => " or, where that is zero, distances of those sizes",
        false => "",
    };
    format!(
        "Run-time distribution (ECDF) over {}. Each run has {} targets: gaps of {}% to the reference{of_zero}.{}",
        share_of(instances, analysis.instances.len(), "instance"),
        GAPS.len(),
        gaps.join(", "),
        untraced(analysis)
    )
}

fn untraced(analysis: &Analysis) -> &'static str {
    match analysis.results.imports.is_empty() {
        true => "",
        false => " Imported runs have no curves.",
    }
}
