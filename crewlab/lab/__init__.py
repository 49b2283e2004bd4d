"""Hydra, MLflow, sweeps, tables and reports."""
