#!/usr/bin/env bash
# Installs the last commit in five ways, outside the checkout, and uses each. Name some to try only those.
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"

# All share the dependencies that the checkout has built, and the build tools of its test environment.
export CARGO_TARGET_DIR=${CARGO_TARGET_DIR:-$root/target}
tools=${DENOVO_TEST_TOOLS:-$root/target/venv/test/bin}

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
        for file in results.parquet budget.png report.html; do test -s "run/$file"; done
        env -i "$denovo" solve souvenirs | grep -q 228,682.20
    )
    echo "install: $way passed"
}

with_pip() {
    local way=$1
    "$tools/python" -m venv "$way"
    "$way/bin/pip" install --quiet --disable-pip-version-check "$2"
    env -i "$way/bin/python" -c 'import denovo; assert len(denovo.example("suits").sweep(budgets=[2600], weight_steps=4).results) == 5'
    try "$way" "$work/$way/bin/denovo"
}

from_git() {
    cargo install --locked --git "file://$work/source" --root git denovo
    try git "$work/git/bin/denovo"
}

# The packaged crates ask the registry for each other, so they are pointed at their unpacked siblings.
# Verifying is left to the install itself, which builds them all.
from_crates() {
    (cd source && cargo package --locked --workspace --exclude denovo-python --no-verify --target-dir "$work/packaged")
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
}

# This checkout has no symbolic links, as on Windows.
from_wheel() {
    git clone --quiet --config core.symlinks=false "$root" unlinked
    (cd unlinked && "$tools/maturin" build --release --locked --out "$work/wheels")
    with_pip wheel wheels/*.whl
}

from_sdist() {
    (cd source && "$tools/maturin" sdist --out "$work/sources")
    with_pip sdist sources/*.tar.gz
}

from_pip_git() {
    with_pip pip_git "git+file://$work/source"
}

git clone --quiet "$root" source
if [ $# = 0 ]; then set -- git crates wheel sdist pip_git; fi
for way; do
    # Cargo keeps what it builds through a wrapper apart. So each way compiles our crates from its own files, whatever
    # their dates, and none of that passes for the checkout's build.
    export RUSTC_WORKSPACE_WRAPPER=$work/wrappers/$way/env
    mkdir -p "wrappers/$way" && ln -s /usr/bin/env "$RUSTC_WORKSPACE_WRAPPER"
    "from_$way"
done
