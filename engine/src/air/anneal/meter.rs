//! What counts a walker's moves, and ends them.

use crate::{Rng, Search, Stop};

pub(in crate::air) trait Meter {
    fn rng(&mut self) -> &mut Rng;

    /// Pays for one move.
    fn spend_one(&mut self) -> Result<(), Stop>;

    /// Calls `attempt` with the number of each move that it grants.
    fn spend_on(&mut self, wanted: usize, attempt: impl FnMut(usize, &mut Rng))
    -> Result<(), Stop>;
}

impl Meter for Search<'_> {
    #[inline(always)]
    fn rng(&mut self) -> &mut Rng {
        Search::rng(self)
    }

    #[inline(always)]
    fn spend_one(&mut self) -> Result<(), Stop> {
        self.spend(1).map(drop)
    }

    #[inline(always)]
    fn spend_on(
        &mut self,
        wanted: usize,
        attempt: impl FnMut(usize, &mut Rng),
    ) -> Result<(), Stop> {
        Search::spend_on(self, wanted, attempt)
    }
}
