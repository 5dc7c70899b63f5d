//! The families of one program.

use std::sync::Arc;

use volery_datasets::Error;
use volery_engine::{Problem, ProblemSpec, Registry};

use super::family::registered;
use super::outline::{Entrance, Way};
use super::{Family, Outline};

/// Volery's own first. Where two offer the same, the later one wins.
pub struct Families {
    pub(super) members: Vec<Member>,
}

pub(super) struct Member {
    pub family: Arc<dyn Family>,
    pub outline: Outline,
}

impl Member {
    fn new(family: Arc<dyn Family>) -> Self {
        let mut outline = family.describe();
        if outline.entrances.is_empty() {
            let (summary, keys) = (
                "a `file`, a table of `parameters`, or both",
                ["parameters", "file"],
            );
            (outline.entrances).push(Entrance::new(Way::Kind, &outline.name, summary, &keys));
        }
        Self { family, outline }
    }
}

/// A kind of [`Registry::add_problem`], which is a family that has only a builder.
struct Bare(String);

impl Family for Bare {
    fn describe(&self) -> Outline {
        Outline::new(&self.0, &self.0)
    }

    fn build(&self, _: &ProblemSpec) -> Result<Arc<dyn Problem>, Error> {
        Err(Error::new("the registry has this kind's builder"))
    }
}

impl Families {
    pub(crate) fn new(built_in: Vec<Arc<dyn Family>>, registry: &Registry) -> Self {
        let mut families = Self {
            members: built_in.into_iter().map(Member::new).collect(),
        };
        for kind in registry.problem_kinds() {
            let member = match registered(registry, kind) {
                Some(family) => Member::new(family),
                None if families.owner(kind).is_none() => {
                    Member::new(Arc::new(Bare(kind.to_owned())))
                }
                None => continue,
            };
            let mut members = families.members.iter_mut();
            match members.find(|known| known.outline.name == member.outline.name) {
                Some(known) => *known = member,
                None => families.members.push(member),
            }
        }
        families
    }

    /// Every family, with what it says of itself.
    pub fn all(&self) -> impl DoubleEndedIterator<Item = (&dyn Family, &Outline)> {
        (self.members.iter()).map(|member| (&*member.family, &member.outline))
    }

    /// The family that a kind of spec belongs to.
    pub fn owner(&self, kind: &str) -> Option<(&dyn Family, &Outline)> {
        (self.all()).rfind(|(_, outline)| outline.kinds.iter().any(|own| own == kind))
    }
}
