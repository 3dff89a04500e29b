"""Writes the register of coordinate systems from the database of the PROJ that pyproj uses.

    python3 xtask/peers/register.py > crates/fw-io/data/systems.tsv

crates/fw-io/data/README.md describes the rows.
"""

import math
import re
import sqlite3
import sys
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import numpy.typing as npt
import pyproj

Id = tuple[str, str]
WGS84: Id = ("EPSG", "6326")
ETRS89: Id = ("EPSG", "6258")
ARC_SECOND = math.radians(1 / 3600)
# Metres, for a shift whose accuracy is not recorded.
UNKNOWN = 999.0
COORDINATE_FRAME = {"9607", "9636", "1032", "1034", "1038", "1039", "1056", "1057", "1132", "1133"}

DB = sqlite3.connect(Path(pyproj.datadir.get_data_dir()) / "proj.db")
DB.row_factory = sqlite3.Row


def select(query: str) -> list[sqlite3.Row]:
    return DB.execute(query).fetchall()


def ident(row: sqlite3.Row, prefix: str = "") -> Id:
    return row[prefix + "auth_name"], str(row[prefix + "code"])


FACTORS = {ident(row): row["conv_factor"] for row in select("select * from unit_of_measure")}
DATUM_OF = {ident(row): ident(row, "datum_") for row in select("select * from geodetic_crs")}
DATUM_OF |= {
    ident(row): DATUM_OF[ident(row, "horiz_crs_")]
    for row in select("select * from compound_crs")
    if ident(row, "horiz_crs_") in DATUM_OF
}


def words(numbers: Iterable[float], digits: int = 14) -> str:
    return " ".join(f"{number + 0.0:.{digits}g}" for number in numbers)


def simplified(name: str) -> str:
    """As the function of that name in fw-io."""
    return re.sub("^d_|[^a-z0-9]", "", name.lower()).replace("ensemble", "")


@dataclass
class Shift:
    """A Helmert transformation by the position vector convention, in m, arc seconds and ppm."""

    is_offshore: bool
    accuracy: float
    # West, south, east, north. East lies beyond 180 in a box across the antimeridian.
    box: tuple[float, float, float, float]
    values: list[float]

    def rank(self) -> tuple[bool, float, float]:
        west, south, east, north = self.box
        return self.is_offshore, self.accuracy, (east - west) * (north - south)

    def reversed(self) -> "Shift":
        return Shift(self.is_offshore, self.accuracy, self.box, [-v for v in self.values])

    def then(self, other: "Shift") -> "Shift | None":
        """The angles are so small that the parameters add up."""
        a = self.box
        for turn in (0, 360, -360):
            b = (other.box[0] + turn, other.box[1], other.box[2] + turn, other.box[3])
            box = max(a[0], b[0]), max(a[1], b[1]), min(a[2], b[2]), min(a[3], b[3])
            if box[0] < box[2] and box[1] < box[3]:
                values = [v + w for v, w in zip(self.values, other.values, strict=True)]
                is_offshore = self.is_offshore or other.is_offshore
                return Shift(is_offshore, self.accuracy + other.accuracy, box, values)
        return None

    def text(self) -> str:
        values = [round(value, 6) for value in self.values]
        return words([self.accuracy, *self.box, *(values if any(values[3:]) else values[:3])], 10)


def helmert(row: sqlite3.Row) -> Shift:
    def measured(names: list[str], unit: str) -> npt.NDArray[np.float64]:
        factor = FACTORS.get(ident(row, unit + "_uom_"), 0)
        return np.array([(row[name] or 0) * factor for name in names])

    move = measured(["tx", "ty", "tz"], "translation")
    turn = measured(["rx", "ry", "rz"], "rotation")
    turn = -turn if str(row["method_code"]) in COORDINATE_FRAME else turn
    scale = measured(["scale_difference"], "scale_difference")[0]
    # Molodensky-Badekas turns about a point near the ground.
    pivot = measured(["px", "py", "pz"], "pivot")
    move = move + pivot - (1 + scale) * (pivot + np.cross(turn, pivot))
    west, east = row["west_lon"], row["east_lon"]
    box = west, row["south_lat"], east + 360 * (east < west), row["north_lat"]
    accuracy = UNKNOWN if row["accuracy"] is None else row["accuracy"]
    # A shift that changes with time is taken at its epoch. Plates move a metre in some decades.
    accuracy += row["epoch"] is not None
    # The formula for small angles stands in for the full rotation.
    if "full matrix" in row["method_name"]:
        accuracy += round(6.4e6 * float(turn @ turn))
    values = [*move, *(turn / ARC_SECOND), scale * 1e6]
    return Shift("- offshore" in row["area"], accuracy, box, values)


def families() -> dict[Id, Id]:
    """The datum that each is a form of: with another prime meridian, or within an ensemble."""
    parents = {
        ident(row, "member_"): ident(row, "ensemble_")
        for row in select("select * from geodetic_datum_ensemble_member")
    }
    for row in select("select * from other_transformation where method_code = 9601"):
        source, target = (DATUM_OF[ident(row, end + "_crs_")] for end in ("source", "target"))
        if not row["deprecated"] and source != target:
            parents.setdefault(source, target)
    for row in select("select * from geodetic_datum where name like 'ETRS89-%'"):
        parents.setdefault(ident(row), ETRS89)
    return parents


def shifts(parents: dict[Id, Id]) -> dict[Id, list[Shift]]:
    """To WGS 84: direct ones, or else through as few other datums as will do. EPSG's go first."""
    rows = select(
        """select h.*, e.name area, west_lon, south_lat, east_lon, north_lat
        from helmert_transformation h
        join usage u on object_table_name = 'helmert_transformation'
            and object_auth_name = h.auth_name and object_code = h.code
        join extent e on e.auth_name = extent_auth_name and e.code = extent_code
        where not h.deprecated and not exists (
            select 1 from supersession s join helmert_transformation r
                on r.auth_name = replacement_auth_name and r.code = replacement_code
            where superseded_auth_name = h.auth_name and superseded_code = h.code
                and same_source_target_crs)"""
    )
    found = {WGS84: [Shift(False, 0, (-180, -90, 180, 90), [0] * 7)]}
    for authorities in 3 * [["EPSG"]] + 2 * [["EPSG", "ESRI"]]:
        more: dict[Id, list[Shift]] = defaultdict(list)
        for row in (row for row in rows if row["auth_name"] in authorities):
            source, target = (DATUM_OF[ident(row, end + "_crs_")] for end in ("source", "target"))
            for start, end, sign in (source, target, 1), (target, source, -1):
                if start not in found and end in found:
                    first = helmert(row) if sign > 0 else helmert(row).reversed()
                    more[start] += filter(None, map(first.then, found[end]))
        found |= {datum: own for datum, own in more.items() if own}
        found |= {d: found[p] for d, p in parents.items() if p in found and d not in found}
    return found


class Register:
    """Rows by their keys. What many systems share is a row of its own."""

    def __init__(self) -> None:
        self.rows: dict[str, str] = {}
        self.owners: dict[str, str] = {}
        self.shared: dict[str, dict[str, str]] = defaultdict(dict)
        self.parents = families()
        self.shifts = shifts(self.parents)
        self.aliases: dict[Id, list[str]] = defaultdict(list)
        for row in select("select * from alias_name where table_name = 'geodetic_datum'"):
            self.aliases[ident(row)].append(row["alt_name"])
        # Esri calls a datum as it does its geographic system.
        for row in select("select * from alias_name where alt_name like 'GCS!_%' escape '!'"):
            if row["table_name"] == "geodetic_crs" and row["source"] == "ESRI":
                self.aliases[DATUM_OF[ident(row)]].append(row["alt_name"].removeprefix("GCS_"))

    def share(self, letter: str, *cells: str) -> str:
        known, row = self.shared[letter], "\t".join(cells)
        key = known.setdefault(row, f"{letter}{len(known):03}")
        self.rows[key] = row
        return key

    def datum(self, code: Id, crs: pyproj.CRS) -> str:
        datum, ellipsoid, meridian = crs.datum, crs.ellipsoid, crs.prime_meridian
        assert datum and ellipsoid and meridian
        own = DATUM_OF.get(code, code)
        family = own
        while family in self.parents:
            family = self.parents[family]
        names = {simplified(name) for name in [datum.name, *self.aliases[own]]}
        east = math.degrees(meridian.longitude * meridian.unit_conversion_factor)
        ranked = sorted(self.shifts.get(own, []), key=Shift.rank)
        return self.share(
            "d",
            datum.name.removesuffix(" ensemble"),
            family[1],
            ellipsoid.name,
            words([ellipsoid.semi_major_metre, ellipsoid.inverse_flattening, east], 15),
            " ".join(sorted(names - {""})),
            ";".join(dict.fromkeys(shift.text() for shift in ranked)),
        )

    def conversion(self, crs: pyproj.CRS) -> str:
        operation = crs.coordinate_operation
        assert operation
        method = self.share("m", operation.method_name, *(p.name for p in operation.params))
        values = (
            p.value
            * p.unit_conversion_factor
            / (math.pi / 180 if p.unit_category == "angular" else 1)
            for p in operation.params
        )
        return self.share("c", method, words(values))

    def add(self, row: sqlite3.Row, base: Id | None) -> None:
        authority, code = ident(row)
        if code in self.rows:
            return
        self.owners[code] = authority
        crs = pyproj.CRS.from_authority(authority, code)
        axis = crs.axis_info[0]
        unit = self.share("u", axis.unit_name, words([axis.unit_conversion_factor], 15))
        marks = "e" * (authority == "ESRI") + "x" * row["deprecated"]
        if base is None:
            cells = [self.datum(ident(row), crs), ""]
        else:
            geographic = crs.geodetic_crs
            assert geographic
            is_listed = self.owners.get(base[1]) == base[0]
            cells = [base[1] if is_listed else self.datum(base, geographic), self.conversion(crs)]
        axes = "".join(axis.direction[0] for axis in crs.axis_info[:2])
        axes = axes if axes in {"ws", "sw", "wn", "nw", "es", "se"} else ""
        marks += "x" * (len(crs.axis_info) > 2 and not row["deprecated"])
        self.rows[code] = "\t".join([row["name"], *cells, unit, axes, marks])


def main() -> None:
    register = Register()
    # Where Esri has used one of EPSG's numbers, EPSG's meaning holds.
    for authority in "EPSG", "ESRI":
        wanted = f"auth_name = '{authority}' order by deprecated, code"
        for row in select(f"select * from geodetic_crs where type like 'geographic%' and {wanted}"):
            register.add(row, None)
        for row in select(f"select * from projected_crs where {wanted}"):
            register.add(row, ident(row, "geodetic_crs_"))
        for row in select(f"select * from compound_crs where {wanted}"):
            register.rows.setdefault(str(row["code"]), f"={row['horiz_crs_code']}")
    lines = (f"{key}\t{row}".rstrip("\t") + "\n" for key, row in sorted(register.rows.items()))
    sys.stdout.buffer.write("".join(lines).encode())


if __name__ == "__main__":
    main()
