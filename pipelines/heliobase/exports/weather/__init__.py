"""An hourly dataset as one year's weather file, for EnergyPlus (EPW) or SAM (CSV)."""

from heliobase.exports.weather.export import export_weather

__all__ = ["export_weather"]
