//! What a report says about users' files: how each was read.

use volery_campaign::readings::readings;
use volery_display::table::{Entry, Layout, Table};
use volery_display::text::counted;
use volery_families::{Families, Part, Section};

use crate::results::Results;

/// More notices than this would bury the conclusion. The section has them all.
const MAX_CAUTIONS: usize = 6;

pub(crate) fn part(results: &Results, families: &Families) -> Part {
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
        let family = || Some(families.owner(&reading.kind)?.1.title.clone());
        table.rows.push(vec![
            Entry::new(&reading.source),
            Entry::optional(reading.read_as.clone().or_else(family)),
            Entry::optional(Some(reading.notices.join("; ")).filter(|all| !all.is_empty())),
        ]);
    }
    if cautions.len() > MAX_CAUTIONS {
        cautions = vec![format!(
            "There are {} on how the files were read. The report lists them under Files.",
            counted(cautions.len(), "notice")
        )];
    }
    let mut part = Part::default();
    part.cautions = cautions;
    (part.sections)
        .extend((!readings.is_empty()).then(|| Section::new("files", "Files", table.html())));
    part
}
