"""GeoJSON, read without GDAL, which would fetch a coordinate system that the file links to."""

import json
import re
from pathlib import Path
from typing import Any

import numpy as np
import shapely
from numpy.typing import NDArray

from ..errors import ParameterError
from ..limits import MAX_GEOJSON_BYTES, check_limit
from ..progress import checked, checkpoint


def parse_geojson(
    path: Path, local: bool = False
) -> tuple[NDArray[Any], dict[str, NDArray[Any]], str | None]:
    """The geometries, the properties by name, and the CRS. With `local`, degrees are never assumed."""
    check_limit(path.stat().st_size, MAX_GEOJSON_BYTES, "bytes of GeoJSON", "Save it as a GeoPackage.")
    data = path.read_bytes()
    try:
        # A name in a legacy code page is no reason to lose the shapes.
        document = json.loads(data.decode(json.detect_encoding(data), "replace"), object_hook=_parsed)
        features = document["features"] if document["type"] == "FeatureCollection" else [document]
        shapes = [each["geometry"] if each["type"] == "Feature" else each for each in features]
        geometries = np.array(
            [shapely.geometry.shape(each) if each else None for each in checked(shapes)], object
        )
        rows = [each.get("properties") or {} for each in features]
        names = list(dict.fromkeys(name for row in rows for name in row))[:200]
        fields = {name: _column([row.get(name) for row in rows]) for name in names}
        declared = document.get("crs")
        return geometries, fields, None if local and not declared else _crs(declared, geometries)
    except ParameterError:
        raise
    except (
        ValueError,
        LookupError,
        TypeError,
        AttributeError,
        OverflowError,
        RecursionError,
        shapely.errors.ShapelyError,
    ) as error:
        raise ParameterError("is damaged, cut short or no GeoJSON. Export it again from a GIS.") from error


def _parsed(value: dict[str, Any]) -> dict[str, Any]:
    """Coming back to Python for each object also lets other threads run during a long parse."""
    checkpoint()
    return value


def _column(values: list[Any]) -> NDArray[Any]:
    if all(value is None or isinstance(value, int | float) for value in values):
        return np.array(values, float)
    return np.array([None if value is None else str(value) for value in values], object)


def _crs(declared: Any, geometries: NDArray[Any]) -> str | None:
    if declared:
        name = str(declared.get("properties", {}).get("name", ""))
        if name.endswith("CRS84"):
            return "EPSG:4326"
        if code := re.search(r"(EPSG|ESRI)\b.*?(\d+)$", name, re.IGNORECASE):
            return f"{code[1].upper()}:{code[2]}"
        raise ParameterError("gives its coordinate system by no EPSG code. Save it as a GeoPackage.")
    # The standard says degrees, but projected coordinates are often saved with no word of their CRS.
    return "EPSG:4326" if (np.abs(shapely.get_coordinates(geometries)) <= (360, 90)).all() else None
