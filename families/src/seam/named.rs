//! An instance as its family has read it.

use volery_datasets::{Instance, Interpretation, Reference};
use volery_engine::ProblemSpec;

use super::Notes;

/// Bytes of instance data in a campaign.
pub const MAX_INSTANCE_BYTES: usize = 1 << 30;

/// A problem with its name and what is known about it.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct NamedProblem {
    /// What results call it.
    pub name: String,
    /// The problem itself. Seeds and stored results depend on these bytes.
    pub spec: ProblemSpec,
    /// The value to beat, if one is known.
    pub reference: Option<Reference>,
    /// With several objectives, the values of each point of the whole true front, if that is known.
    pub exact_front: Vec<Vec<f64>>,
    /// The entry's `reference_point`, if it has one.
    #[doc(hidden)]
    pub reference_point: Option<Vec<f64>>,
    /// Other names by which `[[overrides]]` may choose it.
    pub aliases: Vec<String>,
    /// The suite, file or data set that it came from. If it is empty, the entry's is taken.
    #[doc(hidden)]
    pub origin: String,
    #[doc(hidden)]
    pub notes: Option<Notes>,
    /// What the family's report needs and a run does not.
    pub(crate) for_report: Vec<u8>,
}

impl NamedProblem {
    /// A problem of which nothing else is known.
    pub fn new(name: &str, spec: ProblemSpec) -> Self {
        Self {
            name: name.to_owned(),
            spec,
            reference: None,
            exact_front: Vec::new(),
            reference_point: None,
            aliases: Vec::new(),
            origin: String::new(),
            notes: None,
            for_report: Vec::new(),
        }
    }

    /// Says what its file was taken to hold, such as "200 rows and 1000 columns", so that the user
    /// can check it.
    #[must_use]
    pub fn holding(mut self, content: impl Into<String>) -> Self {
        self.interpretation().content = content.into();
        self
    }

    /// Warns of what was left out, rounded or decided, in lower case with no full stop.
    #[must_use]
    pub fn notice(mut self, notice: impl Into<String>) -> Self {
        self.interpretation().notices.push(notice.into());
        self
    }

    fn interpretation(&mut self) -> &mut Interpretation {
        &mut self.notes.get_or_insert_default().interpretation
    }

    /// What a plan keeps of it besides its spec. Seeds do not depend on it.
    #[doc(hidden)]
    pub fn details(&self) -> Vec<u8> {
        let notes = self.notes.as_ref().map(Notes::encode);
        [&self.for_report[..], &notes.unwrap_or_default()].concat()
    }
}

impl From<Instance> for NamedProblem {
    fn from(instance: Instance) -> Self {
        Self {
            aliases: instance.aliases,
            reference: instance.reference,
            notes: instance.format.map(|_| Notes {
                interpretation: instance.interpretation,
                ..Notes::default()
            }),
            ..Self::new(&instance.name, instance.spec)
        }
    }
}
