#!/usr/bin/env bash
# Makes .venv from tests/requirements.txt, for the integration tests and the benchmark. Needs Python 3.11.
set -euo pipefail
cd "$(dirname "$0")/.."

[[ -x .venv/bin/pip ]] || python3 -m venv --clear .venv
# uv installs the list in seconds, where pip takes minutes.
.venv/bin/pip install --quiet --disable-pip-version-check uv==0.13.15
.venv/bin/uv pip install --quiet --python .venv/bin/python --requirements tests/requirements.txt
