//! One test binary. Most modules drive the real executable; those that try hundreds of models call the libraries.

#![allow(clippy::disallowed_methods)]

#[cfg(unix)]
mod batch_jobs;
mod choosing;
mod claims;
mod compatibility;
mod containers;
mod continuous;
mod cookbook;
mod declared_tables;
mod diagnostics;
mod drafts;
mod drawn_choices;
mod drawn_lines;
mod effort;
mod enumeration;
mod exports;
mod failing_solver;
mod firm_commands;
mod firm_methods;
mod firm_tables;
mod firms;
mod fronts;
mod futures;
mod generated_manual;
mod large_quantities;
mod library;
mod long_price_lists;
mod manual;
mod month;
mod outputs;
mod overview;
mod paper;
mod plant;
mod random_programs;
#[cfg(unix)]
mod recovery;
mod released_api;
mod released_facade;
mod released_futures;
mod released_runs;
mod reports;
mod reuse;
mod shards;
mod stopped;
mod stored_plans;
mod support;
mod sweeps;
mod terminal;
mod ties;
mod traps;
mod true_statuses;
mod vertices;
mod worth;
mod zeleny;
