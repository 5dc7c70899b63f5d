//! The `volery` command, under an interpreter.

use std::ffi::OsString;

use pyo3::prelude::*;
use volery::engine::Registry;

use crate::library::Library;

/// Runs a command, and gives its exit status. `launcher` starts this program again.
#[pyfunction]
pub fn main(py: Python<'_>, arguments: Vec<OsString>, launcher: Vec<OsString>) -> u8 {
    py.detach(|| volery::embedding::run_command(Registry::builtin(), arguments, launcher, import))
}

fn import(modules: &[String], registry: &mut Registry) -> Result<(), String> {
    Python::attach(|py| {
        let find = || {
            py.import("volery._modules")?
                .call_method1("import_for_command", (modules,))
        };
        let library = find().and_then(|found| Ok(found.cast_into::<Library>()?));
        let library = library.map_err(|error| error.value(py).to_string())?;
        *registry = library.get().0.registry.clone();
        Ok(())
    })
}
