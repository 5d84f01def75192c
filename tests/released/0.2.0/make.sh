#!/usr/bin/env bash
# Writes stored.tar.xz: a study, two releases and a bundle, as commit 7a87165 stores them.
# Usage: make.sh FOLDER, where FOLDER is a checkout of that commit. The numbers are invented.
# The source `widget` has the editions that it has in 0.1.0. The rest uses what 0.2.0 added.
set -euo pipefail
export PYTHONPATH="$(cd "$1" && pwd)/workflow" PYTHONDONTWRITEBYTECODE=1
export GIT_AUTHOR_NAME=test GIT_AUTHOR_EMAIL=test@example.org
export GIT_COMMITTER_NAME=test GIT_COMMITTER_EMAIL=test@example.org
archive="$(cd "$(dirname "$0")" && pwd)/stored.tar.xz"
cd "$(mktemp -d)"

doublings() { python -m doublings "$@"; }
edition() {
  printf 'year,cost,cumulative_production\n2015,%s,11\n2016,81.37,23\n2017,66.19,41\n' "$1" > ../widget.csv
  printf '2018,50.73,87\n2019,41.91,163\n2020,32.57,331\n' >> ../widget.csv
  doublings add ../widget.csv --currency USD --price-year 2025 --cost-per kW --unit MW \
    --reason "A new edition"
}

printf 'year,metal\n2015,30\n2016,36\n2017,41\n2018,33\n2019,38\n2020,29\n' > metal.csv
printf 'lot,first_unit,last_unit,total hours\n1,1,5,5200\n2,6,15,7300\n3,16,35,11900\n4,36,70,16800\n' > hulls.csv
printf 'scenario,technology,year,cumulative_production (MW)\n' > plans.csv
printf '%s\n' slow,widget,2025,700 slow,gadget,2025,90 fast,widget,2025,2500 fast,gadget,2025,400 >> plans.csv

doublings init study --template empty
cd study
# `init` names the folder that doublings was installed from, and brings real indices and rates.
sed -i 's|"doublings @ [^"]*"|"doublings==0.1.0"|' environment.yml
rm -r data/raw data/vintages .dvc/cache .doublings
printf 'format_version: 1\nsources: {}\n' > config/sources.yaml

mkdir plugins
cat > plugins/ends.py <<'PLUGIN'
import numpy as np

from doublings.curves.fits import Fit, relative_logs


def through_the_ends(year, experience, cost, sigma):
    x, y = relative_logs(experience, cost)
    exponent = (y[-1] - y[0]) / (x[-1] - x[0])
    return Fit(
        exponent=exponent,
        exponent_error=0.01,
        r_squared=np.nan,
        last_fitted_cost=cost[-1],
        degrees=len(x) - 2,
        residuals=y - exponent * x,
    )


METHODS = {"ends": through_the_ends}
PLUGIN
sed -i 's/floor, piecewise\]/floor, piecewise, ends]/; s/^  to: null/  to: 2025/' config/config.yaml
cat >> config/config.yaml <<'CONFIG'
plugins: [plugins/ends.py]
drivers:
  widget: {factors: [metal]}
lots:
  theories: [unit, cumulative-average]
  future: {hulls: ["71:100"]}
stated:
  gadget:
    citation: Invented
    year: 2020
    cost: 900
    floor: 100
    currency: USD
    price_year: 2025
    cost_per: kW
    unit: MW
    experience: 20
    learning_rate: 0.15
    learning_rate_error: 0.03
scenario_costs:
  technologies: [widget, gadget]
linearise:
  gadget: {to_experience: 400}
CONFIG

doublings add ../metal.csv --kind factors
doublings add ../hulls.csv --kind lots
doublings add ../plans.csv --kind scenarios
edition 101.13
doublings run
doublings release v1 --bundle ../v1.zip
edition 102.17
git add --all
git commit --message "Take the second edition"
edition 103.19
doublings run
doublings release v2
rm -r .doublings .snakemake .dvc/tmp .git/hooks
tar --create --xz --owner=0 --group=0 --file "$archive" -C .. study v1.zip
