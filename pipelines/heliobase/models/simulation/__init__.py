"""Hour-by-hour simulation of LASL's standard systems, per square foot of collector and in its US units."""
