"""Why costs fell: models with several factors, groups, forgetting and spillover."""
