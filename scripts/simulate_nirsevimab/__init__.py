"""Simulated eCRF and central-laboratory exports for the study `nirsevimab`. No child in them exists."""
