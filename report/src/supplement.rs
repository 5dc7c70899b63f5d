//! What particular kinds of campaign add to a report.

use maud::Markup;

use crate::Error;
use crate::analysis::Analysis;

/// A part of the page, with an entry in its menu.
#[derive(Clone)]
pub(crate) struct Section {
    pub(crate) id: &'static str,
    pub(crate) title: &'static str,
    pub(crate) body: Markup,
}

#[derive(Default)]
pub(crate) struct Supplement {
    /// They follow the conclusion.
    pub(crate) sections: Vec<Section>,
    /// Paths such as `plans/5a.csv`, and their contents.
    pub(crate) files: Vec<(String, String)>,
    /// CSS for the sections.
    pub(crate) style: &'static str,
    /// Sentences that qualify the conclusion.
    pub(crate) cautions: Vec<String>,
}

pub(crate) fn all(analysis: &Analysis) -> Result<Vec<Supplement>, Error> {
    Ok(vec![
        crate::inputs::supplement(&analysis.results)?,
        crate::air::supplement(&analysis.results)?,
        crate::published::supplement(analysis),
    ])
}
