//! Continuous methods made binary. Each is a step over real vectors, in the shell of [`shell`].

mod aoa;
mod eo;
mod ffa;
mod hho;
mod jaya;
mod koa;
mod mixing;
mod mpa;
mod mrfo;
mod rsa;
mod sca;
mod shell;
mod sma;
mod ssa;
mod tlbo;
mod tsa;
mod woa;
mod ydse;

pub(super) use shell::sum;

use crate::Registry;

pub(super) fn register(registry: &mut Registry) {
    let methods = [
        koa::BKOA,
        koa::HBKOA,
        aoa::AOA,
        eo::EO,
        ffa::FFA,
        hho::HHO,
        jaya::JAYA,
        mpa::MPA,
        mrfo::MRFO,
        rsa::RSA,
        sca::SCA,
        sma::SMA,
        ssa::SSA,
        tlbo::TLBO,
        tsa::TSA,
        woa::WOA,
        ydse::YDSE,
    ];
    for method in methods {
        registry.add_algorithm(method);
    }
}
