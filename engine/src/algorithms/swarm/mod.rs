//! Binary particle swarms.

mod bhtpso;
mod bpso;
mod ebpso;
mod mobpso;
mod motion;
mod pair;
mod particles;
mod tvms;
mod xbpso;

pub(super) use self::mobpso::MOBPSO;
use crate::Registry;

pub(super) fn register(registry: &mut Registry) {
    registry.add_algorithm(ebpso::Ebpso);
    registry.add_algorithm(tvms::Mirrored::TimeVarying);
    registry.add_algorithm(tvms::Mirrored::Constant);
    registry.add_algorithm(xbpso::Xbpso);
    for variant in bpso::VARIANTS {
        registry.add_algorithm(variant);
    }
    registry.add_algorithm(bhtpso::BHTPSO_QI);
}
