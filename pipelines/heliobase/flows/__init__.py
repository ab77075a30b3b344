"""Prefect flows and tasks: wiring only. Import `runtime` first; it prepares what Prefect reads at import."""
