//! The sections that let a reader check and repeat the work.

use std::collections::BTreeSet;

use maud::{Markup, html};
use volery_campaign::Plan;
use volery_engine::{Budget, Registry};

use crate::analysis::Analysis;
use crate::prose;
use crate::results::Results;
use crate::tables::comparison::algorithm_entry;
use volery_display::table::{Entry, Layout, Table};
use volery_display::text::{self, counted, printable};
use volery_families::Section;

pub(super) fn methods(analysis: &Analysis) -> Option<Section> {
    analysis.instances.first()?;
    let body = html! {
        dl.methods { @for (name, paragraph) in prose::methods(analysis) { dt { (name) } dd { (paragraph) } } }
    };
    Some(Section::new("methods", "Methods", body))
}

pub(super) fn settings(analysis: &Analysis) -> Option<Section> {
    let results = &analysis.results;
    let algorithms = algorithms(analysis);
    let body = html! {
        @if !algorithms.rows.is_empty() { (algorithms.html()) }
        @for folder in &results.folders { (campaign(folder.stored.plan())) }
        @if !results.imports.is_empty() {
            p { "Results were imported from " (printable(&results.imports.join(", "))) ". Volery did not run or check them." }
        }
    };
    Some(Section::new("settings", "Settings", body))
}

fn campaign(plan: &Plan) -> Markup {
    let source: Vec<String> = plan.source.lines().map(printable).collect();
    html! {
        h3 { "To repeat " (printable(&plan.name)) }
        p {
            @if plan.has_whole_source() {
                "Save this as " code { "campaign.toml" } ", beside any files that it names, and run "
                code { "volery run campaign.toml --out results" @for module in plan.imports() { " --import " (printable(module)) } }
            } @else { "A program made this campaign, with the keys below. Run that program again" }
            " with Volery " (printable(&plan.version)) ". "
            @if plan.is_repeatable() { "Every run's seed derives from the seed " (plan.seed) ", and any machine gives the same results." }
            @else { "A budget is in seconds, so the results will differ somewhat." }
        }
        pre tabindex="0" { (source.join("\n")) }
    }
}

/// Every parameter of every algorithm that Volery ran, defaults included.
fn algorithms(analysis: &Analysis) -> Table {
    let (results, registry) = (&analysis.results, &analysis.results.registry);
    let mut table = Table::new("", ["Algorithm", "Method", "Budget", "Parameters"]);
    table.layout = Layout::Words(4);
    for (algorithm, entry) in results.algorithms.iter().enumerate() {
        let Some(configuration) = &entry.configuration else {
            continue;
        };
        let jobs = || {
            (0..results.instances.len())
                .filter_map(|instance| results.job(&results.cells(instance)[algorithm]))
        };
        let mut budgets: Vec<Budget> = Vec::new();
        for job in jobs() {
            if !budgets.contains(&job.budget()) {
                budgets.push(job.budget());
            }
        }
        let parameters = parameters(&configuration.settings);
        let changed = configuration.settings.changed();
        let overridden = jobs().any(|job| job.settings().changed() != changed);
        let revisions: BTreeSet<u32> = jobs().map(|job| job.revision()).collect();
        let revision = (!revisions.is_empty()).then(|| {
            let numbers = text::list(revisions.iter().map(u32::to_string));
            format!("{}, revision {numbers}", configuration.algorithm)
        });
        table.rows.push(vec![
            algorithm_entry(analysis, algorithm),
            Entry::new(method(registry, &configuration.algorithm)).detailed(revision),
            Entry::new(text::list(budgets.into_iter().map(budget))),
            Entry::new(parameters).detailed(
                overridden.then(|| "The campaign overrides some on some instances.".to_owned()),
            ),
        ]);
    }
    table
}

fn parameters(settings: &volery_engine::Settings) -> String {
    settings
        .all()
        .map(|(key, value)| format!("{key}\u{a0}=\u{a0}{value}"))
        .collect::<Vec<_>>()
        .join(", ")
}

/// An algorithm in full, with its source, if this program has it.
fn method(registry: &Registry, name: &str) -> String {
    match registry
        .algorithm(name)
        .map(|algorithm| algorithm.describe())
    {
        Some(description) if description.source.is_empty() => description.title.to_owned(),
        Some(description) => format!(
            "{}. {} ({})",
            description.title, description.source, description.fidelity
        ),
        None => name.to_owned(),
    }
}

/// The budget, if all runs have the same.
pub(super) fn common_budget(results: &Results) -> Option<String> {
    let mut budgets = results
        .table
        .iter()
        .map(|cell| results.job(cell).map(|job| job.budget()));
    let first = budgets.next()??;
    budgets
        .all(|other| other == Some(first))
        .then(|| budget(first))
}

fn budget(budget: Budget) -> String {
    match budget {
        Budget::Iterations(count) => counted(count as usize, "iteration"),
        Budget::Evaluations(count) => counted(count as usize, "evaluation"),
        Budget::EvaluationsPerBit(count) => {
            format!("{} a bit", counted(count as usize, "evaluation"))
        }
        Budget::Seconds(seconds) => text::duration(seconds),
    }
}
