# `scripts/setup RECIPE` first installs what a build needs, `just` included.

set positional-arguments

denovo := "target/release/denovo"
python := "target/venv/test/bin"

# List the recipes
default:
    @just --list --unsorted

# Build target/release/denovo
build:
    cargo build --release --locked --workspace

# Regenerate everything under reports/ from data/
report: build
    just _draw souvenirs sweep data/souvenirs.toml
    just _draw souvenirs-open sweep data/souvenirs-open.toml
    just _draw souvenirs-open-front front data/souvenirs-open.toml
    just _draw souvenirs-what-if sweep data/souvenirs.toml --objectives profit --budgets 73000:90000:1000 --scenarios base,dear_stone,longer_bracelet_line
    just _draw machines sweep data/machines.toml --method design --budgets 3000:7000:1000,4658.75
    just _draw suits front data/suits.toml
    just _draw bakery sweep data/bakery
    just _draw lamps sweep data/lamps --budgets 18000,24000
    just _draw bicycles front data/bicycles.toml --all
    just _draw bicycles-budgets front data/bicycles.toml --objectives cost,co2 --all --budgets 64000,70000,80000
    just _draw ice-cream sweep data/ice-cream.toml --budgets 60000:100000:20000 --weight-steps 4
    just _draw lockers sweep data/lockers.toml
    just _draw heaters front data/heaters.toml --max-points 12
    just _draw bicycles-map sweep data/bicycles.toml --objectives cost,co2 --budgets 60500:82000:500 --weight-steps 4
    {{ denovo }} compare data/suits.toml --out reports/suits/zeleny.png >/dev/null
    {{ denovo }} compare data/machines.toml --out reports/machines/zeleny.png >/dev/null
    {{ denovo }} alternatives data/souvenirs.toml --out reports/souvenirs/ranges.png >/dev/null

_draw name *arguments:
    @name=$1; shift; {{ denovo }} "$@" --out "reports/$name" --overwrite && {{ denovo }} report "reports/$name" --time-limit 600

# Run the Rust tests, then those of the installed wheel, the page in Chromium and the polars recipes
test: _python
    scripts/need glpsol chromium pdftotext
    cargo test --release --locked --workspace --no-fail-fast
    just _install-wheel
    {{ python }}/pytest -v tests/python

# Check formats, lints and types
lint: _python
    scripts/need shellcheck
    cargo fmt --check
    cargo clippy --release --locked --workspace --all-targets --features denovo-python/module -- -D warnings
    {{ python }}/ruff format --check
    {{ python }}/ruff check
    {{ python }}/mypy bench python scripts
    shellcheck scripts/need scripts/setup scripts/venv tests/*.sh crates/denovo/src/cli/submit.sh .ci/run
    {{ python }}/python scripts/notices.py --check

# Rewrite the manual's tables of keys, names and columns from their declarations
manual:
    DENOVO_WRITE_MANUAL=1 cargo test --release --locked --workspace generated_manual

# Rewrite NOTICES.txt, after a change of dependencies
notices: _python
    {{ python }}/python scripts/notices.py

# Run a sweep through a private one-node Slurm, with one task killed and requeued
test-slurm: build _python
    scripts/need munged slurmctld slurmd sbatch
    tests/slurm.sh

# Install with cargo and with pip, in every way that the manual names, and use each
test-install *ways: _python
    tests/install.sh "$@"

# Build the wheel, with the Python package and the command, into target/wheels. On Linux it runs from glibc 2.28 on
[linux]
wheel: _python
    scripts/venv wheel scripts/wheel-requirements.txt
    rm -rf target/wheels && mkdir target/wheels
    @# From a folder above zig's own, zig names its headers by relative paths, and bindgen then misses them.
    root=$PWD && cd target/wheels && PATH="$root/target/venv/wheel/bin:$PATH" maturin build --release --locked --zig \
        --compatibility manylinux_2_28 --manifest-path "$root/crates/denovo-python/Cargo.toml" --target-dir "$root/target/manylinux" --out .
    {{ python }}/python scripts/check_wheel.py target/wheels/*.whl

# Build the wheel, with the Python package and the command, into target/wheels
[macos]
wheel: (_native-wheel "target/wheels")

# This one shares the build of the tests, and runs only on systems as new as this one.
_native-wheel folder: _python
    rm -rf {{ folder }}
    {{ python }}/maturin build --release --locked --out {{ folder }}

_install-wheel: (_native-wheel "target/test-wheel")
    {{ python }}/pip install --quiet --disable-pip-version-check --force-reinstall --no-deps target/test-wheel/*.whl

# Measure what the Python package adds to the work itself
bench-python *options: _install-wheel
    cargo build --release --locked --workspace --example bare_solves
    {{ python }}/python bench/python_package.py "$@"

# Measure against the peers; `just bench --help` lists the parts and flags
bench *parts: build
    scripts/venv bench bench/requirements.txt 3.12
    target/venv/bench/bin/python bench/run.py "$@"

_python:
    scripts/venv test tests/python/requirements.txt
