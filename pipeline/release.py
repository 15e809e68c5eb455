"""Which release of the program this is."""

from importlib import metadata


def release() -> str:
    """Such as "0.4.0". Nothing if it is run from its folder, and not installed."""
    try:
        return metadata.version("solar-appraisal-pipeline")
    except metadata.PackageNotFoundError:
        return ""
