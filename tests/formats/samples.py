"""One small network, a triangle of three cities, in every format."""

import io
import json
import zipfile

import xlwt

from solver.formats.files import File
from solver.formats.writers.spreadsheets import xlsx_file

SITES = {"Köln": (6.96, 50.94), "Mainz": (8.27, 50.0), "Kassel": (9.5, 51.31)}
LINKS = [("Köln", "Mainz", 190.5), ("Mainz", "Kassel", 220.0), ("Kassel", "Köln", 240.0)]
BOTH_WAYS = LINKS + [(target, source, km) for source, target, km in LINKS]
NUMBER = {name: number for number, name in enumerate(SITES)}

NODES_CSV = "name,latitude,longitude\n" + "".join(
    f"{name},{y},{x}\n" for name, (x, y) in SITES.items()
)
LINKS_CSV = "source,target,length_km\n" + "".join(f"{a},{b},{km}\n" for a, b, km in LINKS)


def zipped(members):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in members.items():
            archive.writestr(zipfile.ZipInfo(name), data, zipfile.ZIP_DEFLATED)
    return content.getvalue()


def xls(sheets):
    book, content = xlwt.Workbook(), io.BytesIO()
    for title, rows in sheets.items():
        sheet = book.add_sheet(title)
        for row, cells in enumerate(rows):
            for column, cell in enumerate(cells):
                sheet.write(row, column, cell)
    book.save(content)
    return content.getvalue()


def kml(points, lines):
    marks = [
        f"<Placemark><name>{name}</name><Point><coordinates>{x},{y},0</coordinates></Point></Placemark>"
        for name, (x, y) in points.items()
    ]
    marks += [
        f"<Placemark><LineString><coordinates>{text}</coordinates></LineString></Placemark>"
        for text in (" ".join(f"{x},{y}" for x, y in line) for line in lines)
    ]
    return f'<kml xmlns="http://www.opengis.net/kml/2.2"><Document><Folder>{"".join(marks)}</Folder></Document></kml>'


def _feature(kind, coordinates, **properties):
    return {
        "type": "Feature",
        "geometry": {"type": kind, "coordinates": coordinates},
        "properties": properties,
    }


def _features(features):
    return json.dumps({"type": "FeatureCollection", "features": features})


def _ofds_node(name):
    return {
        "id": str(NUMBER[name]),
        "name": name,
        "location": {"type": "Point", "coordinates": SITES[name]},
    }


def _gnpy():
    elements, chains = [], []
    for name, (x, y) in SITES.items():
        index = {"location": {"city": name, "latitude": y, "longitude": x}}
        elements += [
            {"uid": f"{kind} {name}", "type": kind, "metadata": index}
            for kind in ("Roadm", "Transceiver")
        ]
        chains.append([f"Roadm {name}", f"Transceiver {name}", f"Roadm {name}"])
    for a, b, km in BOTH_WAYS:
        elements += [
            {
                "uid": f"{a}{b} 1",
                "type": "Fiber",
                "params": {"length": 100_000, "length_units": "m"},
            },
            {"uid": f"{a}{b} amplifier", "type": "Edfa"},
            {
                "uid": f"{a}{b} 2",
                "type": "RamanFiber",
                "params": {"length": km - 100, "length_units": "km"},
            },
        ]
        chains.append([f"Roadm {a}", f"{a}{b} 1", f"{a}{b} amplifier", f"{a}{b} 2", f"Roadm {b}"])
    connections = [
        {"from_node": chain[index], "to_node": chain[index + 1]}
        for chain in chains
        for index in range(len(chain) - 1)
    ]
    return json.dumps({"elements": elements, "connections": connections})


RING = [SITES[name] for name in ("Köln", "Mainz", "Kassel", "Köln")]
N2P_NODES = "".join(
    f'<node id="{NUMBER[name]}" name="{name}" xCoord="{x}" yCoord="{y}"/>'
    for name, (x, y) in SITES.items()
)
N2P_LINKS = "".join(
    f'<link id="{10 + index}" originNodeId="{NUMBER[a]}" destinationNodeId="{NUMBER[b]}" '
    f'lengthInKm="{km}"/>'
    for index, (a, b, km) in enumerate(BOTH_WAYS)
)

# Formats that state lengths.
WITH_LENGTHS = {
    "tables.zip": zipped(
        {
            "net/Nodes.CSV": NODES_CSV,
            "net/links.tsv": LINKS_CSV.replace(",", "\t"),
            "__MACOSX/._x": "\0",
            "notes.pdf": "\0",
        }
    ),
    "tables.xlsx": xlsx_file(
        {
            "Sites": [{"Site": name, "Lat": y, "Long": x} for name, (x, y) in SITES.items()],
            "Sheet2": [{"A end": a, "Z end": b, "Length (km)": km} for a, b, km in LINKS],
        }
    ),
    "gnpy.json": _gnpy(),
    "gnpy.xls": xls(
        {
            "Nodes": [
                ["A title"],
                [],
                ["City", "Latitude", "Longitude", "Type"],
                *([name, y, x, "ROADM"] for name, (x, y) in SITES.items()),
                ["Hut", 50.4, 7.6, ""],
            ],
            "Links": [
                ["", "", "east"],
                ["Node A", "Node Z", "Distance (km)", "lineic att", "Distance (km)"],
                ["Köln", "Hut"],
                ["Mainz", "Hut", 100, "", 110.5],
                *LINKS[1:],
            ],
        }
    ),
    "design.n2p": (
        f'<network version="5">{N2P_NODES}'
        '<layer id="4" name="IP" isDefaultLayer="true"><link id="30" originNodeId="0" '
        'destinationNodeId="1" lengthInKm="1"/></layer>'
        f'<layer id="5" demandTrafficUnitsName="Gbps">{N2P_LINKS}<demand id="20" '
        'ingressNodeId="0" egressNodeId="1" offeredTraffic="40"/></layer>'
        '<srg id="40" links="10 14" nodes=""/><srg id="41" links="" nodes="0"/>'
        '<layerCouplingDemand lowerLayerDemandId="20" upperLayerLinkId="30"/></network>'
    ),
    "first.n2p": "<network><physicalTopology>"
    + "".join(f'<node name="{name}" xCoord="{x}" yCoord="{y}"/>' for name, (x, y) in SITES.items())
    + N2P_LINKS.replace("lengthInKm", "linkLengthInKm")
    + "</physicalTopology></network>",
    "ofds.json": json.dumps(
        {
            "networks": [
                {
                    "nodes": list(map(_ofds_node, SITES)),
                    "spans": [
                        {"start": str(NUMBER[a]), "end": str(NUMBER[b]), "fibreLength": 1000 * km}
                        for a, b, km in LINKS
                    ],
                }
            ]
        }
    ),
    "ofds-spans.geojson": _features(
        [
            _feature(
                "LineString",
                [SITES[a], SITES[b]],
                start=_ofds_node(a),
                end=_ofds_node(b),
                fibreLength=km,
            )
            for a, b, km in LINKS
        ]
    ),
    "ofds.jsonl": "\n".join(
        json.dumps(
            _feature(
                "LineString",
                [SITES[a], SITES[b]],
                start=_ofds_node(a),
                end=_ofds_node(b),
                fibreLength=1000 * km,
            )
        )
        for a, b, km in LINKS
    ),
    "named.geojson": _features(
        [_feature("Point", position, Name=name) for name, position in SITES.items()]
        + [
            _feature(
                "LineString",
                [SITES[b], SITES[a]],
                **{"from": a.upper(), "to": b, "length_m": km * 1000},
            )
            for a, b, km in LINKS
        ]
    ),
    "zoo.graphml": '<graphml xmlns="http://graphml.graphdrawing.org/xmlns">'
    + "".join(
        f'<key id="{name[:3]}" attr.name="{name}"/>'
        for name in ("label", "Latitude", "Longitude", "length")
    )
    + '<graph edgedefault="undirected">'
    + "".join(
        f'<node id="{NUMBER[name]}"><data key="lab">{name}</data><data key="Lat">{y}</data><data '
        f'key="Lon">{x}</data></node>'
        for name, (x, y) in SITES.items()
    )
    + "".join(
        f'<edge source="{NUMBER[a]}" target="{NUMBER[b]}"><data key="len">{km}</data></edge>'
        for a, b, km in LINKS
    )
    + "</graph></graphml>",
    "zoo.gml": "graph [\n"
    + "".join(
        f'node [\nid {NUMBER[name]}\nlabel "{name}"\nLongitude {x}\nLatitude {y}\n]\n'
        for name, (x, y) in SITES.items()
    )
    + "".join(f"edge [ source {NUMBER[a]} target {NUMBER[b]} length {km} ]\n" for a, b, km in LINKS)
    + "]",
}
WITHOUT_LENGTHS = {
    "sndlib.txt": "?SNDlib native format; type: network; version: 1.0\nNODES (\n"
    + "".join(f"  {name} ( {x} {y} )\n" for name, (x, y) in SITES.items())
    + ")\n# a comment\nLINKS (\n"
    + "".join(f"  L{a}{b} ( {a} {b} ) 0 0 0 0 ( 1 2 )\n" for a, b, _ in BOTH_WAYS)
    + ")\nDEMANDS (\n  D1 ( Köln Mainz ) 1 3.0 UNLIMITED\n  D2 ( Köln Kassel ) 1 1.0 UNLIMITED\n)\n"
    + "ADMISSIBLE_PATHS (\n  D1 (\n    P_0 ( LKölnMainz )\n  )\n)\n",
    "sndlib.xml": (
        '<?xml version="1.0" encoding="ISO-8859-1"?><network '
        'xmlns="http://sndlib.zib.de/network"><networkStructure><nodes>'
        + "".join(
            f'<node id="{name}"><coordinates><x>{x}</x><y>{y}</y></coordinates></node>'
            for name, (x, y) in SITES.items()
        )
        + "</nodes><links>"
        + "".join(
            f'<link id="{a}{b}"><source>{a}</source><target>{b}</target></link>'
            for a, b, _ in LINKS
        )
        + "</links></networkStructure></network>"
    ).encode("latin-1"),
    "ring.kml": kml(SITES, [RING]),
    "ring.kmz": zipped({"doc.kml": kml(SITES, [RING[::-1]]), "files/icon.png": b"\x89PNG\0"}),
    "ring.geojson": _features(
        [_feature("Point", position, name=name) for name, position in SITES.items()]
        + [_feature("MultiLineString", [RING[:3], RING[2:]])]
    ),
}
SAMPLES = WITH_LENGTHS | WITHOUT_LENGTHS


def file(name, content):
    return File(name, content.encode("utf-8") if isinstance(content, str) else content)
