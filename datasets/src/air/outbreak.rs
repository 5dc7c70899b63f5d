//! The risk of a flight, from an SIR model of its cabin.

use crate::Error;

/// The fastest rate accepted, per hour. It bounds the number of integration steps.
const MAX_RATE: f64 = 10.0;

/// The longest flight accepted, in hours.
pub(super) const MAX_HOURS: f64 = 24.0;

/// The step, as a share of the shortest time scale 1/(β + γ). It gives about eight digits.
const STEP: f64 = 0.02;

/// How a pathogen spreads in a cabin: dS = −β·S·I/N, dI = β·S·I/N − γ·I, dR = γ·I.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Outbreak {
    beta: f64,
    gamma: f64,
}

impl Outbreak {
    /// The pathogen behind the `risk` of synthetic flights.
    pub(super) const SYNTHETIC: Self = Self {
        beta: 0.2,
        gamma: 0.004,
    };

    /// A pathogen with a transmission rate β and a recovery rate γ, both per hour.
    pub fn new(beta_per_hour: f64, gamma_per_hour: f64) -> Result<Self, Error> {
        for (name, rate) in [("beta", beta_per_hour), ("gamma", gamma_per_hour)] {
            if !(0.0..=MAX_RATE).contains(&rate) {
                return Err(Error::new(format!(
                    "`{name}_per_hour` must lie between 0 and {MAX_RATE}, not {rate}"
                )));
            }
        }
        Ok(Self {
            beta: beta_per_hour,
            gamma: gamma_per_hour,
        })
    }

    /// The model in a sentence.
    pub(super) fn description(self) -> String {
        format!(
            "The infection spreads on board as in an SIR model, with a transmission rate of {} and a recovery rate of {} per hour.",
            self.beta, self.gamma
        )
    }

    /// The share of a cabin that is infected at landing, given the shares at take-off.
    pub(super) fn infected_at_landing(self, infected: f64, immune: f64, hours: f64) -> f64 {
        let slope = |[susceptible, infected]: [f64; 2]| {
            let infections = self.beta * susceptible * infected;
            [-infections, infections - self.gamma * infected]
        };
        let advance = |from: [f64; 2], slope: [f64; 2], hours: f64| {
            [from[0] + hours * slope[0], from[1] + hours * slope[1]]
        };
        let steps = ((self.beta + self.gamma) * hours / STEP).ceil().max(1.0);
        let step = hours / steps;
        let mut state = [(1.0 - infected - immune).max(0.0), infected];
        // The classical Runge-Kutta method.
        for _ in 0..steps as u32 {
            let k1 = slope(state);
            let k2 = slope(advance(state, k1, step / 2.0));
            let k3 = slope(advance(state, k2, step / 2.0));
            let k4 = slope(advance(state, k3, step));
            let mean = |at: usize| (k1[at] + 2.0 * (k2[at] + k3[at]) + k4[at]) / 6.0;
            state = advance(state, [mean(0), mean(1)], step);
        }
        state[1]
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn assert_close(found: f64, expected: f64) {
        assert!((found / expected - 1.0).abs() < 1e-7, "{found} {expected}");
    }

    #[test]
    fn without_recovery_infections_follow_the_logistic_curve() {
        let (infected, immune, beta, hours) = (0.01, 0.3, 0.8, 11.0);
        let reachable = 1.0 - immune;
        let growth = libm::exp(-beta * reachable * hours);
        assert_close(
            (Outbreak::new(beta, 0.0).unwrap()).infected_at_landing(infected, immune, hours),
            reachable / (1.0 + (reachable / infected - 1.0) * growth),
        );
    }

    #[test]
    fn without_transmission_infections_decay_exponentially() {
        assert_close(
            (Outbreak::new(0.0, 0.5).unwrap()).infected_at_landing(0.2, 0.1, 6.0),
            0.2 * libm::exp(-3.0),
        );
    }

    #[test]
    fn a_healthy_cabin_stays_healthy() {
        let outbreak = Outbreak::new(5.0, 0.1).unwrap();
        assert_eq!(outbreak.infected_at_landing(0.0, 0.2, 10.0), 0.0);
    }

    #[test]
    fn impossible_rates_are_refused() {
        for rate in [-0.1, 11.0, f64::NAN] {
            assert!(Outbreak::new(rate, 0.1).is_err());
            assert!(Outbreak::new(0.1, rate).is_err());
        }
    }
}
