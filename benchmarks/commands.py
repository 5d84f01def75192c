"""Whole processes, against importing pandas and scipy.stats."""

from workloads import ROOT, run, seconds

baseline = seconds(lambda: run(ROOT, "-c", "import pandas, scipy.stats"), 5)
for arguments in (("fit", "data/starter/series.csv"), ("--help",)):
    taken = seconds(lambda given=arguments: run(ROOT, "-m", "doublings", *given), 5)
    print(f"doublings {arguments[0]}: {taken:.2f} s, {taken / baseline:.2f} times the imports")
