#!/usr/bin/env bash
# Writes stored.tar.xz: a study, two releases and a bundle, as commit 762f808 stores them.
# Usage: make.sh FOLDER, where FOLDER is a checkout of that commit. The numbers are invented.
set -euo pipefail
export PYTHONPATH="$(cd "$1" && pwd)/workflow"
export GIT_AUTHOR_NAME=test GIT_AUTHOR_EMAIL=test@example.org
export GIT_COMMITTER_NAME=test GIT_COMMITTER_EMAIL=test@example.org
archive="$(cd "$(dirname "$0")" && pwd)/stored.tar.xz"
cd "$(mktemp -d)"

doublings() { python -m doublings "$@"; }
edition() {
  printf 'year,cost,cumulative_production\n2015,%s,11\n2016,81.37,23\n2017,66.19,41\n' "$1" > ../widget.csv
  printf '2018,50.73,87\n2019,41.91,163\n2020,32.57,331\n' >> ../widget.csv
  doublings add ../widget.csv --currency USD --price-year 2025
}

doublings init study --template empty
cd study
edition 101.13 && doublings run && doublings release v1 --bundle ../v1.zip
edition 102.17 && git commit --all --message "Take the second edition"
edition 103.19 && doublings run && doublings release v2
rm -r .doublings .snakemake .dvc/tmp .git/hooks
tar --create --xz --owner=0 --group=0 --file "$archive" -C .. study v1.zip
