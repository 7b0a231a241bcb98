"""Bayesian dose-response for a yes-or-no outcome. Only a fit needs the extra `bayes`."""
