//! A network together with what the analyst asks of it.

use serde::{Deserialize, Serialize};

use super::network::{is_amount, rising};
use super::{Network, Objective, PerObjective, Rules};
use crate::{Error, ProblemSpec};

/// The most minimum-traffic rules that a scenario may have.
pub const MAX_TRAFFIC_RULES: usize = 100;

/// At least a share of certain passengers must keep their flights.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct TrafficRule {
    /// Which passengers, in words.
    pub description: String,
    /// The share to keep, from 0 to 1.
    pub share: f64,
    /// The index of each connection that carries such passengers, rising, and how many it carries.
    pub passengers: Vec<(u32, f64)>,
}

/// One decision problem: which connections of a network to close.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Scenario {
    /// The connections.
    pub network: Network,
    /// The share of the risk that must go, from 0 to 1.
    pub risk_reduction: f64,
    /// The fitness is the sum of the objectives with these weights, which add up to 1.
    pub weights: PerObjective<f64>,
    /// The indices of the connections that no timetable may close, rising.
    pub keep_open: Vec<u32>,
    /// Passengers of whom a share must keep their flights.
    pub minimum_traffic: Vec<TrafficRule>,
    /// Upper limits on objectives.
    pub limits: PerObjective<Option<f64>>,
    /// Spreads that must not decrease in this order; empty for no such rule.
    pub ordered_spreads: Vec<Objective>,
    /// Bans, coarser decisions and an even cut. `serde` leaves them out, so that scenarios without
    /// them keep their bytes and seeds: store a scenario as its [`spec`](Self::spec).
    #[serde(skip)]
    pub rules: Rules,
}

impl Scenario {
    /// The kind of its [`ProblemSpec`].
    pub const KIND: &str = "air-traffic";

    /// The kind of its spec if it has [`Rules`]. A worker that would ignore them refuses it.
    pub(super) const RULED_KIND: &str = "air-traffic-rules";

    /// A scenario whose only constraint is the risk.
    pub fn new(network: Network, risk_reduction: f64, weights: PerObjective<f64>) -> Self {
        Self {
            network,
            risk_reduction,
            weights,
            keep_open: Vec::new(),
            minimum_traffic: Vec::new(),
            limits: PerObjective::default(),
            ordered_spreads: Vec::new(),
            rules: Rules::default(),
        }
    }

    /// The scenario as it is hashed, stored and sent.
    pub fn spec(&self) -> ProblemSpec {
        if self.rules == Rules::default() {
            ProblemSpec::new(Self::KIND, self)
        } else {
            ProblemSpec::new(Self::RULED_KIND, &(self, &self.rules))
        }
    }

    /// The scenario that gave a [`spec`](Self::spec).
    ///
    /// # Errors
    /// If the spec is damaged.
    pub fn from_spec(spec: &ProblemSpec) -> Result<Self, Error> {
        if spec.kind != Self::RULED_KIND {
            return spec.decode();
        }
        let (scenario, rules): (Self, Rules) = spec.decode()?;
        Ok(Self { rules, ..scenario })
    }

    pub(super) fn check(&self) -> Result<(), String> {
        self.network.validate()?;
        let is_share = |value: f64| (0.0..=1.0).contains(&value);
        let connections = self.network.connections.len();
        let total_weight: f64 = self.weights.iter().map(|(_, weight)| weight).sum();
        let is_valid_rule = |rule: &TrafficRule| {
            is_share(rule.share)
                && are_indices(rule.passengers.iter().map(|pair| pair.0), connections)
                && rule.passengers.iter().all(|pair| is_amount(pair.1))
        };
        let order = &self.ordered_spreads;
        let is_new_spread =
            |(rank, it): (usize, &Objective)| it.is_spread() && !order[..rank].contains(it);

        if !is_share(self.risk_reduction) {
            Err("the risk reduction must lie between 0 and 1".into())
        } else if !self.weights.iter().all(|(_, weight)| is_share(weight))
            || (total_weight - 1.0).abs() > 1e-9
        {
            Err("the weights must not be negative and must add up to 1".into())
        } else if !self.limits.iter().all(|(_, it)| it.is_none_or(is_share)) {
            Err("a limit must lie between 0 and 1".into())
        } else if !are_indices(self.keep_open.iter().copied(), connections) {
            Err("the connections to keep open must exist and be listed in order".into())
        } else if self.minimum_traffic.len() > MAX_TRAFFIC_RULES {
            Err(format!(
                "a scenario may have at most {MAX_TRAFFIC_RULES} minimum-traffic rules"
            ))
        } else if !self.minimum_traffic.iter().all(is_valid_rule) {
            Err("a minimum-traffic rule needs a share from 0 to 1 and connections in order".into())
        } else if !order.iter().enumerate().all(is_new_spread) {
            Err("only spreads can be ordered, each once".into())
        } else {
            self.rules.check(connections, &self.keep_open)
        }
    }
}

pub(super) fn are_indices(mut indices: impl Iterator<Item = u32> + Clone, count: usize) -> bool {
    rising(indices.clone()) && indices.all(|index| (index as usize) < count)
}
