//! Two classic test functions, at any size.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use crate::{Bits, Direction, Kinds, Problem, ProblemSpec, Revisions, Score};

const MAX_ONES: &str = "max-ones";
const ROYAL_ROAD: &str = "royal-road";

/// Max-Ones and Royal Road.
pub const TOYS: Kinds = Kinds {
    names: &[MAX_ONES, ROYAL_ROAD],
    revisions: Revisions {
        problem: 1,
        auto: None,
    },
    build: |spec| match spec.kind.as_str() {
        MAX_ONES => Ok(Arc::new(spec.decode::<MaxOnes>()?)),
        _ => Ok(Arc::new(spec.decode::<RoyalRoad>()?)),
    },
};

/// Maximise the number of ones.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct MaxOnes {
    /// The length of a solution.
    pub bits: usize,
}

/// Maximise the number of aligned blocks of eight bits that are all ones.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct RoyalRoad {
    /// The length of a solution. Bits after the last whole block count for nothing.
    pub bits: usize,
}

macro_rules! counting_problem {
    ($problem:ty, $kind:expr, $block:expr, $count:expr) => {
        impl $problem {
            /// The problem in the form that is stored and sent.
            pub fn spec(&self) -> ProblemSpec {
                ProblemSpec::new($kind, self)
            }
        }

        impl Problem for $problem {
            fn bits(&self) -> usize {
                self.bits
            }

            fn direction(&self) -> Direction {
                Direction::Maximise
            }

            fn score(&self, bits: &Bits) -> Score {
                Score::feasible($count(bits) as f64)
            }

            fn optimum(&self) -> Option<f64> {
                Some((self.bits / $block) as f64)
            }
        }
    };
}

counting_problem!(MaxOnes, MAX_ONES, 1, Bits::count_ones);
counting_problem!(RoyalRoad, ROYAL_ROAD, 8, full_bytes);

fn full_bytes(bits: &Bits) -> usize {
    let bytes = bits.words().iter().flat_map(|word| word.to_le_bytes());
    bytes.filter(|&byte| byte == u8::MAX).count()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn royal_road_counts_only_whole_aligned_blocks() {
        let bits: Bits = ["11111111", "01111111", "10000000", "111"]
            .concat()
            .parse()
            .unwrap();
        assert_eq!(RoyalRoad { bits: 27 }.score(&bits).value, 1.0);
        assert_eq!(RoyalRoad { bits: 27 }.optimum(), Some(3.0));
        assert_eq!(MaxOnes { bits: 27 }.score(&bits).value, 19.0);
    }
}
