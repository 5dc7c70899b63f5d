//! Problems with several objectives. Knapsacks are read here. Scenarios and tables of features are
//! read by their own families, which give a spec of this one if the entry has `objectives`.

mod knapsacks;

use std::sync::Arc;

use volery_datasets::MOBKP_LAYOUT;
use volery_engine::{KnapsackFront, Problem, ProblemSpec};

use crate::{Error, Family, NamedProblem, Outline, Part, Request, Solved, air, features};

const KNAPSACK: &str = "knapsack-front";
pub(crate) const AIR_TRAFFIC: &str = "air-traffic-front";
pub(crate) const FEATURES: &str = "features-front";

pub(crate) struct Fronts;

impl Family for Fronts {
    fn describe(&self) -> Outline {
        Outline::new("fronts", "Several objectives")
            .of_kinds(&[KNAPSACK, AIR_TRAFFIC, FEATURES])
            .best_method(
                "on knapsacks, every packing of the most doubtful items of one point after another; \
                 on scenarios, annealing for many weights and cuts; on features, climbs and changes \
                 to the front's subsets. Each packing, move or subset tried is an evaluation",
                1,
            )
            .layout("mobkp", MOBKP_LAYOUT, &["decimal"])
            .key(
                knapsacks::PROFITS,
                "a table of items with these columns as objectives",
                &knapsacks::TABLE_KEYS,
            )
    }

    fn read(&self, request: &Request<'_>) -> Result<Vec<NamedProblem>, Error> {
        knapsacks::read(request).map(|problem| vec![problem])
    }

    fn recognises(&self, request: &Request<'_>) -> bool {
        knapsacks::recognises(request)
    }

    fn build(&self, spec: &ProblemSpec) -> Result<Arc<dyn Problem>, Error> {
        Ok(Arc::new(match spec.kind.as_str() {
            AIR_TRAFFIC => air::front::build(spec)?,
            FEATURES => features::front::build(spec)?,
            _ => spec.decode::<KnapsackFront>()?.problem()?,
        }))
    }

    fn report(&self, instances: &[Solved<'_>]) -> Result<Part, Error> {
        let of_kind = |kind: &str| -> Vec<&Solved<'_>> {
            instances.iter().filter(|it| it.spec.kind == kind).collect()
        };
        let mut part = Part::default();
        knapsacks::report(&of_kind(KNAPSACK), &mut part);
        air::front::report(&of_kind(AIR_TRAFFIC), &mut part)?;
        features::front::report(&of_kind(FEATURES), &mut part)?;
        Ok(part)
    }
}
