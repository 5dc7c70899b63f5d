//! What the user is told about how the flights were read.

/// Warnings for the analyst, and sentences for whoever reads the brief.
#[derive(Debug, Default)]
pub(super) struct Account {
    pub notices: Vec<String>,
    pub assumptions: Vec<String>,
}

impl Account {
    /// Tells both. `fact` has no capital and no full stop; `advice` is for the analyst alone.
    pub fn report(&mut self, fact: String, advice: &str) {
        let mut letters = fact.chars();
        let capital: String = letters
            .next()
            .into_iter()
            .flat_map(char::to_uppercase)
            .collect();
        self.assumptions
            .push(format!("{capital}{}.", letters.as_str()));
        self.notices.push(match advice {
            "" => fact,
            _ => format!("{fact}; {advice}"),
        });
    }
}
