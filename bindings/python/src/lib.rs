//! The compiled part of the Python package. `bittrue/_bittrue.pyi` is its interface.

mod design;
mod errors;
mod jobs;
mod model;
mod values;
mod waiting;

#[pyo3::pymodule]
mod _bittrue {
    #[pymodule_export]
    use super::design::{Design, design_names};
    #[pymodule_export]
    use super::jobs::{bler, scenario_names, sim};
    #[pymodule_export]
    use super::model::{Model, blocks};

    #[pymodule_export]
    const VERSION: &str = bittrue_jobs::VERSION;
}
