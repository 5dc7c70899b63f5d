//! A knapsack's solution as the items that it packs.

use std::fmt::Write;

use maud::html;
use volery_datasets::Interpretation;
use volery_display::table::{Entry, Table};
use volery_display::text::{self, count, csv_field, printable};
use volery_engine::Bits;

use crate::{Explanation, Notes, Part, Section, Solved};

/// The page lists this many items of a packing. Its file has them all.
const MAX_ITEMS: usize = 100;

pub(super) fn explain(read: &Interpretation, solution: &Bits) -> Explanation {
    let counts = read.counts(solution);
    let packed = || counts.iter().enumerate().filter(|&(_, &count)| count > 0);
    let items: Vec<String> = packed().map(|(item, _)| (item + 1).to_string()).collect();
    let numbers = format!(
        "{} of {} items, counted from 1: {}",
        items.len(),
        counts.len(),
        items.join(" ")
    );
    let says_more = !(read.names.is_empty() && read.bundles.is_empty());
    let list = (packed().filter(|_| says_more))
        .map(|(item, count)| [String::new(), format!("{count} × {}", read.item_name(item))]);
    Explanation {
        rows: [["packed".to_owned(), numbers]]
            .into_iter()
            .chain(list)
            .collect(),
        json: [("counts".to_owned(), counts.into())].into_iter().collect(),
    }
}

/// The best packing of each table with quantities, whose bits alone would tell a reader nothing.
pub(super) fn report(instances: &[Solved<'_>]) -> Part {
    let stems = text::file_stems(instances.iter().map(|it| it.name));
    let (mut files, mut tables) = (Vec::new(), Vec::new());
    for (at, instance) in instances.iter().enumerate() {
        let read = Notes::decode(instance.details).map(|notes| notes.interpretation);
        let Some(read) = read.filter(|read| !read.bundles.is_empty()) else {
            continue;
        };
        let Some(solution) = instance.best() else {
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
            h3 { (printable(instance.name)) }
            p {
                "The best packing is worth " (solution.value) ", from run " (solution.run) " of "
                (printable(&solution.algorithm)) ". "
                @if is_cut { "These are its first " (MAX_ITEMS) " items. " }
                (file) " lists every item."
            }
            (table.html())
        });
        files.push((file, csv));
    }
    let body = html! { @for table in &tables { (table) } };
    let section = (!tables.is_empty()).then(|| Section::new("packings", "Packings", body));
    Part {
        sections: section.into_iter().collect(),
        files,
        ..Part::default()
    }
}
