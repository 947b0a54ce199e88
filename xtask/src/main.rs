//! Development tasks, run as `cargo xtask TASK`.

mod bench;
mod check_api;
mod check_install;
mod codegen;
mod fit_check;
mod fit_modes;
mod fit_order;
mod measure_check;
mod measure_clones;
mod measure_modes;
mod measure_order;
mod mercury_library;
mod observe;
mod test_fixtures;
mod workspace;

use clap::Parser;

/// Development tasks for hornflow.
#[derive(Debug, Parser)]
#[command(bin_name = "cargo xtask")]
enum Task {
    Codegen(codegen::Args),
    TestFixtures(test_fixtures::Args),
    MeasureModes(measure_modes::Args),
    FitModes(fit_modes::Args),
    MeasureOrder(measure_order::Args),
    FitOrder(fit_order::Args),
    MeasureCheck(measure_check::Args),
    Observe(observe::Args),
    FitCheck(fit_check::Args),
    MeasureClones(measure_clones::Args),
    MercuryLibrary(mercury_library::Args),
    Bench(bench::Args),
    CheckApi(check_api::Args),
    CheckInstall(check_install::Args),
}

fn main() -> anyhow::Result<()> {
    match Task::parse() {
        Task::Codegen(args) => codegen::run(args),
        Task::TestFixtures(args) => test_fixtures::run(args),
        Task::MeasureModes(args) => measure_modes::run(args),
        Task::FitModes(args) => fit_modes::run(args),
        Task::MeasureOrder(args) => measure_order::run(args),
        Task::FitOrder(args) => fit_order::run(args),
        Task::MeasureCheck(args) => measure_check::run(args),
        Task::Observe(args) => observe::run(args),
        Task::FitCheck(args) => fit_check::run(args),
        Task::MeasureClones(args) => measure_clones::run(args),
        Task::MercuryLibrary(args) => mercury_library::run(args),
        Task::Bench(args) => bench::run(args),
        Task::CheckApi(args) => check_api::run(args),
        Task::CheckInstall(args) => check_install::run(args),
    }
}
