"""Writes the files in this folder, with GDAL, GeoPandas, pyarrow and openpyxl."""

import datetime
import decimal
import pathlib
import sqlite3
import subprocess

import geopandas
import openpyxl
import pyarrow
import pyarrow.parquet
from shapely import LineString, MultiPolygon, Point, box

X, Y = 385000, 6672000


def square(x, y, side):
    return box(X + x, Y + y, X + x + side, Y + y + side)


def convert(out, *options):
    subprocess.run(["ogr2ogr", out, "town.gpkg", "wards", *options], check=True)


for old in pathlib.Path().glob("[tw]*.*"):
    old.unlink()

wards = geopandas.GeoDataFrame(
    {"name": ["Töölö", None, "Nowhere"], "people": [300, -7, 0], "share": [0.125, 2.5, None]},
    geometry=[
        MultiPolygon([square(0, 0, 100) - square(10, 10, 20)]),
        MultiPolygon([square(200, 0, 30), square(200, 50, 10)]),
        None,
    ],
    crs=3067,
)
homes = geopandas.GeoDataFrame(geometry=[Point(X + 50, Y + 50), Point(X + 60, Y + 70)], crs=3067)
roads = geopandas.GeoDataFrame(geometry=[LineString([(X, Y), (X + 9, Y + 9)])], crs=3067)
for name, layer in [("wards", wards), ("homes", homes), ('roads "main"', roads)]:
    layer.to_file("town.gpkg", layer=name, SPATIAL_INDEX="NO")
sqlite3.connect("town.gpkg").executescript("PRAGMA page_size = 512; VACUUM")

convert("wards.fgb", "-where", "geom IS NOT NULL")
convert("wards.kmz", "-f", "LIBKML", "-where", "geom IS NOT NULL")
convert("wards_arrow.parquet", "-lco", "GEOMETRY_ENCODING=GEOARROW", "-lco", "ROW_GROUP_SIZE=2")
convert("wards_typed.parquet", "-lco", "USE_PARQUET_GEO_TYPES=ONLY")

wards.to_parquet("wards_brotli.parquet", compression="brotli")
table = pyarrow.parquet.read_table("wards_brotli.parquet")


def write(name, table, geo, **options):
    geo = '{"primary_column":"geometry","columns":{"geometry":{"encoding":"WKB"%s}}}' % geo
    with pyarrow.parquet.ParquetWriter(name, table.schema, store_schema=False, **options) as out:
        out.write_table(table)
        out.add_key_value_metadata({"geo": geo})


CODE = ',"crs":{"id":{"authority":"EPSG","code":3067}}'
for codec in ["brotli", "gzip", "lz4", "zstd"]:
    write(f"wards_{codec}.parquet", table, CODE, compression=codec)
ENCODINGS = {
    "name": "DELTA_BYTE_ARRAY",
    "people": "DELTA_BINARY_PACKED",
    "share": "BYTE_STREAM_SPLIT",
    "geometry": "DELTA_LENGTH_BYTE_ARRAY",
}
plain = {"compression": "none", "use_dictionary": False, "data_page_version": "2.0"}
write("wards_delta.parquet", table, CODE, column_encoding=ENCODINGS, **plain)
types = {
    "day": [datetime.date(2024, 2, 29)],
    "time": [datetime.datetime(1969, 12, 31, 23, 59, 58)],
    "price": [decimal.Decimal("-12.30")],
    "large": pyarrow.array([2**64 - 1], pyarrow.uint64()),
    "open": [True],
    "names": [{"first": "a"}],
    "tags": [["b", "c"]],
    "geometry": [box(0, 0, 1, 1).wkb],
}
write("types_unknown.parquet", pyarrow.table(types), ',"crs":null')
write("types_degrees.parquet", pyarrow.table(types), "")
pyarrow.parquet.write_table(
    pyarrow.table({"x": [1.125, 3.0], "y": [2.0, 2.0], "people": [1, 3]}), "table.parquet"
)

book = openpyxl.Workbook()
book.active.title = "About"
book.active["A1"] = "Made-up homes"
rows = [["Homes in 2024"], [], ["x", "y", "people"], [1.125, 2, 1], [3, 2, 3, None, "a note"]]
for name, more in [("Homes", []), ("Broken", [[], [4, "north", 1]]), ("Doubt", [[5, 2, "1,234"]])]:
    sheet = book.create_sheet(name)
    for row in rows + more:
        sheet.append(row)
    sheet.sheet_state = "hidden" if more else "visible"
book.create_sheet("Far")["XFD1048576"] = 1
book.save("table.xlsx")
