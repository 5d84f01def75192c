"""The stage that writes the exports."""

import pandas as pd

from doublings.analyses.headlines import featured, of_headline_model
from doublings.errors import a_few_of_each
from doublings.exports.data_package import data_package
from doublings.exports.doubts import NOTE, ON_MONEY, WARNING
from doublings.exports.energy_models import for_models, left_out_text, spreadsheet_csv
from doublings.exports.export_money import Moneys
from doublings.exports.iamc import iamc
from doublings.exports.macros import latex, quarto
from doublings.exports.pypsa import custom_costs
from doublings.exports.workbook import workbook
from doublings.settings.sources import Sources
from doublings.stages.engine.jobs import Job
from doublings.tables.catalogue import PACKAGED
from doublings.tables.display import one_line


def export(job: Job) -> None:
    """Write the workbook, the data package, and the files for energy models and papers."""
    settings, sources = job.settings, Sources.model_validate(job.given["sources"])
    headlines = job.read("headlines")["headlines"]
    shown = featured(headlines, settings.report)
    usable, left_out = for_models(headlines)
    forecasts = pd.concat(of_headline_model(part, usable) for part in job.parts("forecasts"))
    moneys = Moneys.of(job.read("observations", "indices", "rates"), settings)
    further = job.read("later_forecasts", "plans", "linearised")
    costs = custom_costs(further | {"forecasts": forecasts}, usable, moneys, settings)
    start = WARNING if settings.exports.pypsa.technologies else NOTE
    doubts = "".join(f"{start}{one_line(text)}\n" for text in costs.warnings)
    series = iamc(forecasts, usable, moneys, settings)
    doubts += "".join(f"{ON_MONEY}{one_line(text)}\n" for text in a_few_of_each(moneys.warnings))
    segments = further["linearised"]
    of_lots = job.read("fits", stage="lots")["fits"]["technology"]
    tables = job.results([*shown, *of_lots]) | job.read("claims")
    tables["forecasts"] = of_headline_model(tables["forecasts"], headlines)
    named = headlines[headlines["technology"].isin(shown)]
    files = {
        "results.xlsx": workbook(
            headlines,
            {name: tables[name] for name in PACKAGED},
            settings,
            sources,
            job.given["edited"],
        ),
        "datapackage.json": data_package(settings, sources).encode(),
        "iamc.csv": series.encode(),
        "custom_costs.csv": costs.text.encode(),
        "linearised.csv": spreadsheet_csv(
            list(segments), segments.astype(object).to_numpy()
        ).encode(),
        "numbers.tex": latex(named).encode(),
        "_variables.yml": quarto(named).encode(),
        "left-out.txt": (left_out_text(left_out, costs.left_out, headlines) + doubts).encode(),
    }
    job.write(files)
