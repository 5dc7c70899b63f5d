//! Methods that work on the bits themselves.

mod abc;
mod afsa;
mod annealing;
mod aqde;
mod baselines;
mod bat;
mod cgma;
mod chu_beasley;
mod differential;
mod elephants;
mod genetic;
mod gravitational;
mod greedy;
mod harmony;
mod nbin_de;
mod shedding;
mod woa_sa;

use crate::Registry;

const UNVERIFIED: &str =
    "From the literature: neither its authors' text nor any program was at hand.";
const LOOSE_PROGRAM: &str =
    "Follows a third party's program, which confirms the operators better than the settings.";
const OUTLINE: &str = "Only an outline is known, so every operator's detail and rate is ours. Quote its published figures instead.";

pub(super) fn register(registry: &mut Registry) {
    let methods = [
        genetic::ROULETTE,
        genetic::TOURNAMENT,
        genetic::WITH_ANNEALING,
        chu_beasley::CHU_BEASLEY,
        annealing::ANNEALING,
        gravitational::BGSA,
        bat::BBA,
        abc::BIN_ABC,
        abc::GB_ABC,
        woa_sa::WOA_SA,
        differential::BINDE,
        differential::DBDE,
        differential::BLDE,
        aqde::AQDE,
        nbin_de::NBIN_DE,
        harmony::NGHS,
        harmony::DGHS,
        afsa::AFSA,
        cgma::CGMA,
        elephants::BINEHO,
        baselines::RANDOM_SEARCH,
        baselines::ONE_PLUS_ONE,
    ];
    for method in methods {
        registry.add_algorithm(method);
    }
    registry.add_algorithm(greedy::Greedy::ByProfit);
    registry.add_algorithm(greedy::Greedy::ByRatio);
}
