"""Writes what PROJ makes of every projected system, for the test `sweep` of fw-io.

python3 xtask/peers/sweep.py > cases.jsonl
FW_SWEEP=$PWD/cases.jsonl cargo test -p fw-io --lib sweep -- --ignored --nocapture
"""

import json
import math
import warnings
from collections.abc import Iterator
from functools import cache
from typing import Any

from pyproj import CRS, Transformer
from pyproj.database import CRSInfo, query_crs_info
from pyproj.exceptions import CRSError, ProjError

# Places in a system's area of use, as shares of its width and height.
PLACES = [(0.5, 0.5), (0.2, 0.25), (0.85, 0.8)]


def dialects(crs: CRS) -> Iterator[tuple[str, str]]:
    yield "PROJJSON", crs.to_json()
    for version in "WKT1_ESRI", "WKT1_GDAL", "WKT2_2019":
        try:
            yield version, crs.to_wkt(version)
        except CRSError:
            continue
    try:
        yield "PROJ", crs.to_proj4()
    except CRSError:
        return


@cache
def from_wgs84(base: str) -> Transformer:
    return Transformer.from_crs("EPSG:4326", base, always_xy=True)


def accuracy(transformer: Transformer) -> float | None:
    """Of the shift that was last used, in metres, unless there was none or it is not known."""
    is_single = transformer.name != "unknown"
    used = transformer if is_single else transformer.get_last_used_operation()
    return used.accuracy if used.accuracy >= 0 else None


def case(info: CRSInfo) -> dict[str, Any]:
    crs = CRS.from_authority(info.auth_name, info.code)
    geographic = crs.geodetic_crs
    assert geographic
    base = ":".join(geographic.to_authority(min_confidence=100) or []) or geographic.to_wkt()
    west, south, east, north = info.area_of_use.bounds
    east += 360 * (east < west)
    points = []
    try:
        project = Transformer.from_crs(geographic, crs, always_xy=True)
        for across, up in PLACES:
            wgs84 = (west + across * (east - west) + 180) % 360 - 180, south + up * (north - south)
            angles = from_wgs84(base).transform(*wgs84)
            plane = project.transform(*angles)
            if all(map(math.isfinite, plane)):
                shift = accuracy(from_wgs84(base))
                points.append({"wgs84": wgs84, "base": angles, "plane": plane, "accuracy": shift})
    except ProjError:
        pass
    return {
        "code": f"{info.auth_name}:{info.code}",
        "method": info.projection_method_name,
        "base": base,
        "metres": crs.axis_info[0].unit_conversion_factor,
        "dialects": dict(dialects(crs)),
        "points": points,
    }


def main() -> None:
    warnings.simplefilter("ignore")
    for authority in "EPSG", "ESRI":
        systems = {info.code: info for info in query_crs_info(authority, "PROJECTED_CRS")}
        for info in systems.values():
            print(json.dumps(case(info)))


if __name__ == "__main__":
    main()
