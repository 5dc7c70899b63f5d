//! The sections of the page that show results. Each is absent if it has nothing to show.

use maud::{Markup, html};
use rayon::prelude::*;

use crate::analysis::Analysis;
use crate::plots::Gallery;
use crate::prose;
use crate::tables::{Tables, results};
use volery_display::table::Table;
use volery_display::tabs;
use volery_display::text::{self, counted, printable};
use volery_families::Section;

/// Up to this many instances, all start unfolded.
const UNFOLDED: usize = 3;
/// More instances than this scroll in a box of their own.
const UNSCROLLED: usize = 40;
/// Larger tables than this are left to the files, except for the first.
const MAX_ENTRIES: usize = 20_000;

pub(super) fn ranking(analysis: &Analysis, tables: &Tables, gallery: &Gallery) -> Option<Section> {
    let table = tables.ranking.as_ref()?;
    let body = html! {
        (table.html())
        @if let Some([wide, narrow]) = &gallery.ranking {
            @let caption = prose::diagram(analysis);
            figure.wide { (wide.inline()) figcaption { (caption) } }
            figure.narrow { (narrow.inline()) figcaption { (caption) } }
        }
        @if let Some(sentence) = prose::friedman(analysis) { p { (sentence) } }
    };
    Some(Section::new(
        "ranking",
        if analysis.compares() {
            "Ranking"
        } else {
            "Overview"
        },
        body,
    ))
}

pub(super) fn pairwise(tables: &Tables) -> Option<Section> {
    Some(Section::new(
        "pairwise",
        "Head to head",
        tables.pairwise.as_ref()?.html(),
    ))
}

pub(super) fn results(tables: &Tables) -> Option<Section> {
    let measures = tables
        .results
        .iter()
        .map(|(measure, table)| (measure.names()[1], table));
    let mut shown: Vec<(&str, &Table)> = measures
        .chain(
            tables
                .against_control
                .iter()
                .map(|t| ("Against the control", t)),
        )
        .collect();
    let (_, first) = shown.first()?;
    let large = first.rows.len() * first.header.len() > MAX_ENTRIES;
    shown.truncate(if large { 1 } else { usize::MAX });
    let panels: Vec<(&str, Markup)> = shown
        .par_iter()
        .map(|(title, table)| (*title, table.html()))
        .collect();
    let body = html! {
        (tabs("measure", panels))
        @if large { p.note { "The other statistics are too many for a page. They are in summary.csv and tables/." } }
    };
    Some(Section::new("results", "Results", body))
}

pub(super) fn speed(analysis: &Analysis, gallery: &Gallery) -> Option<Section> {
    let (attainment, instances) = gallery.attainment.as_ref()?;
    let body = html! {
        div.figures {
            @if let Some((convergence, instances)) = &gallery.convergence {
                figure { (convergence.inline()) figcaption { (prose::convergence(analysis, *instances)) } }
            }
            figure { (attainment.inline()) figcaption { (prose::attainment(analysis, *instances)) } }
        }
    };
    Some(Section::new("speed", "Convergence", body))
}

pub(super) fn instances(analysis: &Analysis, gallery: &Gallery) -> Option<Section> {
    let (shown, all) = (gallery.instances.len(), analysis.instances.len());
    gallery.instances.first()?;
    let details: Vec<Markup> = (0..shown)
        .into_par_iter()
        .map(|index| instance(analysis, gallery, index))
        .collect();
    let body = html! {
        p.lede {
            @if gallery.instances.iter().any(|figures| figures.convergence.is_some()) {
                "Curves show the median of the runs, from when most are feasible, with a band between the quartiles. "
            }
            "Boxes span the quartiles of the feasible runs, with whiskers to the furthest run within one and a half box lengths."
            @if shown < all { " These are the first " (shown) " of " (counted(all, "instance")) "; summary.csv has them all." }
        }
        div.instances.many[shown > UNSCROLLED] { @for one in details { (one) } }
    };
    Some(Section::new("instances", "Instances", body))
}

fn instance(analysis: &Analysis, gallery: &Gallery, index: usize) -> Markup {
    let (instance, row, figures) = (
        &analysis.results.instances[index],
        &analysis.instances[index],
        &gallery.instances[index],
    );
    let leaders: Vec<usize> = analysis
        .overall
        .order
        .iter()
        .copied()
        .filter(|&algorithm| row.leads(algorithm))
        .collect();
    let lead = match leaders[..] {
        [] => Some("no feasible run".to_owned()),
        _ if !analysis.compares() => None,
        _ if leaders.len() == analysis.overall.order.len() => Some("all tie".to_owned()),
        [_] | [_, _] => Some(format!(
            "led by {}",
            text::list(leaders.iter().map(|&leader| analysis.label(leader)))
        )),
        _ => Some(format!("{} tie for first", leaders.len())),
    };
    let facts = [
        instance
            .planned
            .as_ref()
            .map(|planned| counted(planned.bits, "bit")),
        row.yardstick
            .map(|yardstick| format!("{} {}", yardstick.kind.name(), row.show(yardstick.value))),
        lead,
    ];
    html! {
        details open[index == 0 || gallery.instances.len() <= UNFOLDED] {
            summary { (printable(&instance.name)) " " span { (printable(&facts.into_iter().flatten().collect::<Vec<_>>().join(" · "))) } }
            div.figures { @for drawn in figures.convergence.iter().chain(&figures.boxes) { figure { (drawn.inline()) } } }
            (results::of_instance(analysis, index).html())
        }
    }
}
