//! What a report says about users' files: how each was read, and how many of each item to pack.

use std::fmt::Write;

use maud::html;
use volery_campaign::csv_field;
use volery_campaign::notes::{Notes, readings};

use crate::Error;
use crate::results::Results;
use crate::supplement::{Section, Supplement};
use volery_display::table::{Entry, Layout, Table};
use volery_display::text::{self, count, counted, printable};

/// More notices than this would bury the conclusion. The section has them all.
const MAX_CAUTIONS: usize = 6;
/// The page lists this many items of a packing. Its file has them all.
const MAX_ITEMS: usize = 100;

pub(crate) fn supplement(results: &Results) -> Result<Supplement, Error> {
    let readings = readings(
        results
            .instances
            .iter()
            .filter_map(|it| it.planned.as_ref()),
    );
    let mut table = Table::new("", ["File", "Read as", "Notices"]);
    table.layout = Layout::Words(3);
    let mut cautions = Vec::new();
    for reading in &readings {
        let sentence = |notice| format!("{}: {notice}.", reading.source);
        cautions.extend(reading.notices.iter().map(sentence));
        table.rows.push(vec![
            Entry::new(&reading.source),
            Entry::new(reading.read_as.as_deref().unwrap_or("flights")),
            Entry::optional(Some(reading.notices.join("; ")).filter(|all| !all.is_empty())),
        ]);
    }
    if cautions.len() > MAX_CAUTIONS {
        cautions = vec![format!(
            "There are {} on how the files were read. The report lists them under Files.",
            counted(cautions.len(), "notice")
        )];
    }
    let mut supplement = packings(results)?;
    if !readings.is_empty() {
        supplement.sections.insert(
            0,
            Section {
                id: "files",
                title: "Files",
                body: table.html(),
            },
        );
    }
    Ok(Supplement {
        cautions,
        ..supplement
    })
}

/// The best packing of each table with quantities, whose bits alone would tell a reader nothing.
fn packings(results: &Results) -> Result<Supplement, Error> {
    let stems = text::file_stems(results.instances.iter().map(|it| it.name.as_str()));
    let (mut files, mut tables) = (Vec::new(), Vec::new());
    for (at, instance) in results.instances.iter().enumerate() {
        let read = instance
            .planned
            .as_ref()
            .and_then(Notes::of)
            .map(|notes| notes.interpretation);
        let Some(read) = read.filter(|read| !read.bundles.is_empty()) else {
            continue;
        };
        let Some((algorithm, solution)) = results.best_solution(at)? else {
            continue;
        };
        let (counts, file) = (
            read.counts(&solution.bits),
            format!("tables/packing-{}.csv", stems[at]),
        );
        let mut csv = String::from("item,name,count\n");
        let mut table = Table::new("", ["Item", "Packed"]);
        for (item, &packed) in counts.iter().enumerate() {
            let name = read.names.get(item).map_or("", String::as_str);
            // Writing to a `String` cannot fail.
            let _ = writeln!(csv, "{},{},{packed}", item + 1, csv_field(name));
            if packed > 0 && table.rows.len() < MAX_ITEMS {
                table.rows.push(vec![
                    Entry::new(read.item_name(item)),
                    Entry::new(count(packed)),
                ]);
            }
        }
        let is_cut = counts.iter().filter(|&&packed| packed > 0).count() > MAX_ITEMS;
        tables.push(html! {
            h3 { (printable(&instance.name)) }
            p {
                "The best packing is worth " (solution.value) ", from run " (solution.run) " of "
                (printable(&results.algorithms[algorithm].label)) ". "
                @if is_cut { "These are its first " (MAX_ITEMS) " items. " }
                (file) " lists every item."
            }
            (table.html())
        });
        files.push((file, csv));
    }
    let section = (!tables.is_empty()).then(|| Section {
        id: "packings",
        title: "Packings",
        body: html! { @for table in &tables { (table) } },
    });
    Ok(Supplement {
        sections: section.into_iter().collect(),
        files,
        ..Supplement::default()
    })
}
