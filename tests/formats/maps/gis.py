"""A ring of four sites, written as the files of a GIS."""

import io
import json
import sqlite3
import struct
from contextlib import closing

import shapefile
import shapely
from pyproj import CRS, Transformer

from solver.formats.account import ReadingChoices
from solver.formats.load import read_files
from tests.formats.samples import file

SITES = {"Aach": (8.0, 50.0), "Bern": (9.0, 50.0), "Celle": (9.0, 51.0), "Düren": (8.0, 51.0)}
PAIRS = list(zip(SITES, [*list(SITES)[1:], "Aach"], strict=True))
POINTS = [({"name": name}, shapely.Point(position)) for name, position in SITES.items()]
NODES_CSV = "name,latitude,longitude\n" + "".join(f"{n},{y},{x}\n" for n, (x, y) in SITES.items())
LINKS_CSV = "source,target\n" + "".join(f"{a},{b}\n" for a, b in PAIRS)


def lines(attributes=lambda number, a, b: {"name": f"L{number}"}):
    return [
        (attributes(number, a, b), shapely.LineString([SITES[a], SITES[b]]))
        for number, (a, b) in enumerate(PAIRS, 1)
    ]


def projected(features, code):
    forward = Transformer.from_crs(4326, code, always_xy=True).transform
    return [(row, shapely.transform(shape, forward, interleaved=False)) for row, shape in features]


def geojson(features, **further):
    listed = [
        {"type": "Feature", "properties": row, "geometry": shape and shape.__geo_interface__}
        for row, shape in features
    ]
    return json.dumps({"type": "FeatureCollection", "features": listed, **further})


def placemarks(features):
    def placemark(row, shape):
        vertices = " ".join(f"{x},{y}" for x, y in shape.coords)
        return (
            f"<Placemark><name>{row.get('name', '')}</name>{row.get('xml', '')}<{shape.geom_type}>"
            f"<coordinates>{vertices}</coordinates></{shape.geom_type}></Placemark>"
        )

    return "".join(placemark(*feature) for feature in features)


def folder(title, features, visibility=1):
    head = f"<name>{title}</name><visibility>{visibility}</visibility>"
    return f"<Folder>{head}{placemarks(features)}</Folder>"


def kml(*contents):
    return f"<kml><Document><name>All</name>{''.join(contents)}</Document></kml>"


def shapefile_of(stem, features, code=4326, encoding="utf-8"):
    streams = {suffix: io.BytesIO() for suffix in ("shp", "shx", "dbf")}
    with shapefile.Writer(**streams, encoding=encoding) as writer:
        for header in features[0][0]:
            writer.field(header, "C", 40)
        for row, shape in projected(features, code):
            writer.shape(json.loads(shapely.to_geojson(shape)))
            writer.record(**row)
    files = {f"{stem}.{suffix}": stream.getvalue() for suffix, stream in streams.items()}
    return files | {f"{stem}.prj": CRS(code).to_wkt("WKT1_ESRI")}


def ring_shapefiles(code=4326):
    return shapefile_of("sites", POINTS, code) | shapefile_of("cables", lines(), code)


def geopackage(tables, code=4326, script=""):
    """A shape may be given as the bytes of its WKB."""
    with closing(sqlite3.connect(":memory:")) as database:
        database.executescript(
            "CREATE TABLE gpkg_spatial_ref_sys (srs_id, organization, organization_coordsys_id);"
            f"INSERT INTO gpkg_spatial_ref_sys VALUES (7, 'epsg', {code});"
            "CREATE TABLE gpkg_contents (table_name, data_type);"
            "CREATE TABLE gpkg_geometry_columns (table_name, column_name, srs_id);"
        )
        for table, features in tables.items():
            database.execute(f"CREATE TABLE {table} (geom, name)")
            database.execute("INSERT INTO gpkg_contents VALUES (?, 'features')", [table])
            database.execute("INSERT INTO gpkg_geometry_columns VALUES (?, 'geom', 7)", [table])
            for row, shape in features:
                wkb = shape if isinstance(shape, bytes) else shapely.to_wkb(shape, flavor="iso")
                blob = b"GP\0\3" + struct.pack("<i4d", 7, 0, 0, 0, 0) + wkb
                database.execute(f"INSERT INTO {table} VALUES (?, ?)", [blob, row["name"]])
        database.commit()
        database.executescript(script)
        return database.serialize()


def read(files, roles=(), columns=()):
    choices = ReadingChoices(tuple(dict(roles).items()), tuple(columns))
    return read_files([file(*entry) for entry in files.items()], "test", choices)


def roles_in(reading):
    return {name: part.role for name, part in reading.log.parts.items()}


def warnings_of(reading):
    return " ".join(reading.required().warnings)


def assert_ring(reading):
    network = reading.required()
    positions = {node.name: tuple(round(x, 5) for x in node.position) for node in network.nodes}
    assert positions == SITES
    ends = sorted(sorted((link.source, link.target)) for link in network.links)
    assert ends == sorted(map(sorted, PAIRS))
