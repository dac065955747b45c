#!/usr/bin/env bash
# Installs the last commit in three ways, outside the checkout, and uses each installed binary.
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"

# All three share the dependencies that the checkout has built.
export CARGO_TARGET_DIR=$root/target

try() {
    local way=$1 denovo=$2
    mkdir "use-$way"
    (
        cd "use-$way"
        for words in "example souvenirs" "sweep souvenirs --weight-steps 4 --out run" "report run"; do
            # With an empty environment, nothing of Rust, cmake or Python is within reach.
            # shellcheck disable=SC2086
            env -i "$denovo" $words >/dev/null
        done
        test -s run/results.parquet && test -s run/budget.png && test -s run/report.html
        env -i "$denovo" solve souvenirs | grep -q 228,682.20
    )
    echo "install: $way passed"
}

git clone --quiet "$root" source
cargo install --locked --git "file://$work/source" --root git denovo
try git "$work/git/bin/denovo"

(cd source && "$root/target/venv/test/bin/maturin" build --release --locked --out "$work/wheels")
python3 -m venv wheel
wheel/bin/pip install --quiet --disable-pip-version-check --no-index wheels/*.whl
try wheel "$work/wheel/bin/denovo"

# The packaged crates ask the registry for each other, so they are pointed at their unpacked siblings.
# Verifying is left to the install itself, which builds them all.
(cd source && cargo package --locked --workspace --no-verify --target-dir "$work/packaged")
mkdir unpacked
for crate in packaged/package/*.crate; do tar -xzf "$crate" -C unpacked; done
{
    sed -n '/^\[profile/,$p' source/Cargo.toml
    echo "[patch.crates-io]"
    for folder in "$work"/unpacked/denovo-[a-z]*; do
        echo "$(basename "${folder%-*}") = { path = \"$folder\" }"
    done
} >siblings.toml
cargo install --config siblings.toml --path unpacked/denovo-[0-9]* --root crates
try crates "$work/crates/bin/denovo"
