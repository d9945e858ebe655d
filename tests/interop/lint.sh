#!/usr/bin/env bash
# Formatting and lint of the example clients, each with its language's own tools.
set -euo pipefail
cd "$(dirname "$0")/../../examples"

shellcheck -x curl/*.sh

gofmt -d go | (! grep '')
go -C go vet ./...

python3 -m venv python/.venv
python/.venv/bin/pip install -q --disable-pip-version-check -r python/requirements-dev.txt
python/.venv/bin/ruff format --check python
python/.venv/bin/ruff check python

# The compiler runs with -Xlint:all and -Werror.
mvn -q -B -f java spotless:check compile
