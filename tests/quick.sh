#!/usr/bin/env bash
# The check to run after each edit: rebuilds, and runs the unit tests and a case of each kind.
# It installs nothing, so run tests/run.sh once first.
set -euo pipefail
# shellcheck source=jobs/setup.sh
source "$(dirname "${BASH_SOURCE[0]}")/../jobs/setup.sh"

python=${CRYOGUIDE_PYTHON:-$build/venv/bin/python}
command -v "$python" >/dev/null || python=python3
compile "$build" cryoguide unit_tests

allow_small_mpi_runs
cd "$root"
"$build/unit_tests" --gtest_brief=1
"$python" -m pytest -q tests/end_to_end/test_{accuracy,line_errors}.py \
  -k "test_reference_values or (test_films and automatic)"
