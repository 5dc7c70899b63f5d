//! `report.html`: one page with no script, which loads nothing.

mod sections;
mod setup;

use maud::{DOCTYPE, Markup, PreEscaped, html};

use crate::Report;
use crate::plots::Gallery;
use crate::prose::{self, Conclusion};
use crate::results::Results;
use crate::tables::Tables;
use volery_display::figure::svg;
use volery_display::text::{counted, printable};

/// A second guard, behind escaping, against anything that a name might smuggle in.
const POLICY: &str = "default-src 'none'; style-src 'unsafe-inline'; img-src data:";

pub(crate) fn render(report: &Report, tables: &Tables, gallery: &Gallery) -> String {
    let analysis = &report.analysis;
    let own = [
        sections::ranking(analysis, tables, gallery),
        sections::pairwise(tables),
        sections::results(tables),
        sections::speed(analysis, gallery),
        sections::instances(analysis, gallery),
        setup::methods(analysis),
        setup::settings(analysis),
    ];
    let supplied = report
        .supplements
        .iter()
        .flat_map(|supplement| &supplement.sections);
    let sections: Vec<_> = supplied.chain(own.iter().flatten()).collect();
    let name = printable(&analysis.results.name);
    let page = html! {
        (DOCTYPE)
        html lang="en" {
            head {
                meta charset="utf-8";
                meta name="viewport" content="width=device-width, initial-scale=1";
                meta http-equiv="Content-Security-Policy" content=(POLICY);
                link rel="icon" href="data:,";
                title { (name) " · Volery" }
                style {
                    (PreEscaped(svg::STYLE)) (PreEscaped(include_str!("page.css")))
                    @for supplement in &report.supplements { (PreEscaped(supplement.style)) }
                }
            }
            body {
                header {
                    p.brand { "Volery report" }
                    h1 { (name) }
                    p.facts { (facts(&analysis.results)) }
                }
                nav { div {
                    a href="#conclusion" { "Conclusion" }
                    @for section in &sections { a href={ "#" (section.id) } { (printable(&section.title)) } }
                } }
                main {
                    (conclusion(report))
                    @for section in &sections {
                        section id=(section.id) { h2 { (printable(&section.title)) } (section.body) }
                    }
                }
                footer { "Written by Volery " (env!("CARGO_PKG_VERSION")) "." }
            }
        }
    };
    page.into_string()
}

fn facts(results: &Results) -> String {
    let mut facts = vec![
        counted(results.algorithms.len(), "algorithm"),
        counted(results.instances.len(), "instance"),
        counted(results.runs(), "run"),
    ];
    facts.extend(setup::common_budget(results).map(|budget| format!("{budget} each")));
    if let Some(instance) = results
        .instances
        .first()
        .filter(|_| !results.has_both_directions())
    {
        facts.push(format!(
            "{} is better",
            if instance.sign() > 0.0 {
                "higher"
            } else {
                "lower"
            }
        ));
    }
    facts.join(" · ")
}

fn conclusion(report: &Report) -> Markup {
    let Conclusion {
        headline,
        sentences,
    } = Conclusion::new(&report.analysis);
    let cautions = prose::cautions(report);
    html! {
        section #conclusion {
            div.conclusion {
                h2 { (printable(&headline)) }
                @if !sentences.is_empty() { p { (printable(&sentences.join(" "))) } }
            }
            @if !cautions.is_empty() {
                ul.cautions { @for caution in &cautions { li { (printable(caution)) } } }
            }
            @for reading in &report.analysis.results.readings { p.note { (printable(reading)) } }
        }
    }
}
