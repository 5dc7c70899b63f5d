//! `volery._native`: conversions between Python and the libraries, which do all the work.
//!
//! The package beside it checks its users' arguments, so this module is no public interface.

mod algorithm;
mod arrays;
mod command;
mod errors;
mod folder;
mod foreign;
mod function;
mod instance;
mod library;
mod lock;
mod lockstep;
mod memory;
mod pareto;
mod plan;
mod run;
mod selection;
mod solve;
mod stepper;
mod tracker;
mod values;

use pyo3::prelude::*;

#[pymodule]
mod _native {
    #[pymodule_export]
    use crate::{
        algorithm::{Algorithm, Search, describe_algorithms},
        command::main,
        errors::Stop,
        folder::Folder,
        function::Function,
        instance::{Instance, knapsack, load, max_cut, qubo},
        library::Library,
        lock::cores,
        pareto::{hypervolume, igd_plus, ranks, trace_front},
        plan::Plan,
        run::Run,
        selection::{cv_error, deal_folds, selection, selection_by},
        solve::{plan_air_traffic, solve},
    };

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
    #[pymodule_export]
    const MAX_BITS: usize = volery::engine::limits::BITS;
    #[pymodule_export]
    const MAX_BUDGET: u64 = volery::campaign::limits::MAX_BUDGET;
    #[pymodule_export]
    const MAX_FOLDS: usize = volery_features::Protocol::MAX_FOLDS;
    #[pymodule_export]
    const MAX_NEIGHBOURS: usize = volery_features::Protocol::MAX_NEIGHBOURS;
    #[pymodule_export]
    const MAX_SECONDS: f64 = volery::campaign::limits::MAX_BUDGET_SECONDS;
}
