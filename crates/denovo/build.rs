//! Finds the examples that the crate embeds.

use std::path::Path;

fn main() {
    // `data` is a link, which puts the examples into the packaged crate. Git without links checks it out as a file.
    let folder = match Path::new("data").is_dir() {
        true => "/data/",
        false => "/../../data/",
    };
    println!("cargo::rustc-env=DENOVO_DATA={folder}");
    println!("cargo::rerun-if-changed=build.rs");
}
