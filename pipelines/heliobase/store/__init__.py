"""The warehouse on disk: column registry, Parquet files, manifest and publishing."""
