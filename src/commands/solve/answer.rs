//! What `volery solve` prints.

use serde_json::json;
use volery_campaign::readings;
use volery_datasets::Interpretation;
use volery_engine::{Direction, Ending, Solution};
use volery_families::{Explanation, NamedProblem};

use crate::output::columns;

pub(super) struct Answer {
    pub(super) instance: NamedProblem,
    pub(super) read: Interpretation,
    pub(super) direction: Direction,
    pub(super) solution: Solution,
    pub(super) explanation: Explanation,
    pub(super) seconds: f64,
}

impl Answer {
    fn read_as(&self) -> String {
        readings::read_as(&self.read.format, &self.read.content, self.direction)
    }

    fn bound(&self) -> Option<f64> {
        Some(self.solution.bound).filter(|bound| bound.is_finite())
    }

    pub(super) fn json(&self) -> String {
        let solution = &self.solution;
        let mut object = json!({
            "instance": self.instance.name,
            "best": solution.best,
            "feasible": solution.feasible,
            "bound": self.bound(),
            "lp_bound": solution.lp_bound,
            "optimal": solution.ending == Ending::Optimal,
            "bits": solution.bits.to_string(),
            "seconds": self.seconds,
            "format": self.read.format,
            "direction": if self.direction == Direction::Maximise { "max" } else { "min" },
            "read_as": self.read_as(),
            "notices": self.read.notices,
        });
        for (key, value) in &self.explanation.json {
            object[key] = value.clone();
        }
        format!("{object:#}\n")
    }

    pub(super) fn text(&self) -> String {
        let solution = &self.solution;
        let status = match solution.ending {
            _ if !solution.feasible => "infeasible: it breaks a constraint",
            Ending::Optimal => "optimal",
            Ending::Memory => "not proved: a proof needs more --memory",
            Ending::Cancelled => "not proved: interrupted",
            Ending::Exhausted => "not proved: the method had nothing left to try",
            _ => "not proved: the time was up; --seconds gives more",
        };
        let bound = self
            .bound()
            .filter(|&bound| bound != solution.best)
            .map(|bound| {
                let size = bound.abs().max(solution.best.abs());
                let room = 100.0 * (bound - solution.best).abs() / size;
                format!("{bound} (the best is within {room:.4}% of it)")
            });
        let rows = [
            (
                "instance",
                Some(self.instance.name.replace(char::is_control, " ")),
            ),
            ("read as", Some(self.read_as())),
            ("best", Some(solution.best.to_string())),
            ("status", Some(status.to_owned())),
            ("bound", bound),
            (
                "LP bound",
                solution.lp_bound.map(|bound| format!("{bound:.2}")),
            ),
            (
                "stated",
                self.instance.reference.map(|known| known.value.to_string()),
            ),
            ("seconds", Some(format!("{:.3}", self.seconds))),
        ];
        let rows = (rows.into_iter()).filter_map(|(name, value)| Some([name.to_owned(), value?]));
        columns(rows.chain(self.explanation.rows.iter().cloned()))
    }
}
