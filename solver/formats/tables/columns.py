"""Our tables: their columns, and the other headers that people give those."""

from collections.abc import Mapping
from dataclasses import dataclass, field

KM_PER_UNIT = {
    **dict.fromkeys(("km", "kms", "kilometres", "kilometers", "kilometre", "kilometer"), 1.0),
    **dict.fromkeys(("mi", "mile", "miles"), 1.609344),
    **dict.fromkeys(("m", "metres", "meters", "metre", "meter"), 0.001),
    **dict.fromkeys(("ft", "feet"), 0.0003048),
}
GBPS_PER_UNIT = {
    prefix + ending: factor
    for prefix, factor in (("g", 1.0), ("m", 0.001), ("t", 1000.0))
    for ending in ("bps", "bs", "bits", "bit")
} | {"g": 1.0}
DEGREES = dict.fromkeys(("deg", "degrees", "decimal", "decimaldegrees", "dd", "dms", "wgs84"), 1.0)


@dataclass(frozen=True, slots=True)
class Column:
    """`headers` are lower case without spaces or signs, the surest first."""

    name: str
    headers: str
    required: bool = True
    units: Mapping[str, float] = field(default_factory=dict)


@dataclass(frozen=True, slots=True)
class Layout:
    """`titles` are the names that the file or the sheet may have."""

    name: str
    titles: str
    columns: tuple[Column, ...]


SOURCE_HEADERS = (
    "source from aend enda nodea sitea anode asite origin src start sourcenode sourcesite "
    "fromnode fromsite fromcity citya node1 site1 a"
)
TARGET_HEADERS = (
    "target to zend endz bend endb nodez nodeb sitez siteb znode zsite destination dest dst end "
    "targetnode targetsite tonode tosite tocity cityb cityz node2 site2 z b"
)
SOURCE = Column("source", SOURCE_HEADERS)
TARGET = Column("target", TARGET_HEADERS)
SRLG_HEADERS = "srlgs srlg srlgname srlgid srlgids risk risks riskgroup riskgroups sharedrisk srg"
LINK_HEADERS = "link linkname linkid fibre fiber span spanname spanid"
LATITUDE = Column("latitude", "latitude lat y", units=DEGREES)
LONGITUDE = Column("longitude", "longitude long lon lng x", units=DEGREES)
LENGTH = Column(
    "length_km",
    "length distance fibrelength fiberlength routelength linklength spanlength dist len",
    required=False,
    units=KM_PER_UNIT,
)
LINK_SRLGS = Column("srlgs", SRLG_HEADERS, required=False)
BASIS = Column("basis", "basis", required=False)

NODES = Layout(
    "nodes",
    "nodes node sites site cities locations pops",
    (
        Column(
            "name",
            "name nodename sitename node site city pop location label town id nodeid siteid code",
        ),
        LATITUDE,
        LONGITUDE,
        Column("id", "id nodeid siteid code sitecode nodecode", required=False),
        Column("estimated", "estimated", required=False),
    ),
)
LINKS = Layout(
    "links",
    "links link edges fibres fibers spans",
    (
        SOURCE,
        TARGET,
        Column("name", f"name {LINK_HEADERS} id label", required=False),
        LENGTH,
        LINK_SRLGS,
        Column("geometry", "geometry wkt geom", required=False),
    ),
)
DEMANDS = Layout(
    "demands",
    "demands demand traffic",
    (
        SOURCE,
        TARGET,
        Column(
            "gbps", "traffic demand bandwidth rate bitrate capacity volume", units=GBPS_PER_UNIT
        ),
        BASIS,
    ),
)
SRLGS = Layout(
    "srlgs",
    "srlgs srlg risks riskgroups",
    (
        Column("srlg", f"{SRLG_HEADERS} group name"),
        Column("link", f"{LINK_HEADERS} member", required=False),
        Column("source", SOURCE_HEADERS, required=False),
        Column("target", TARGET_HEADERS, required=False),
        BASIS,
    ),
)
TRANSPONDERS = Layout(
    "transponders",
    "transponders transponder catalogue catalog prices pricelist",
    (
        Column("name", "name transponder mode model type"),
        Column("capacity_gbps", "capacity rate bitrate linerate bandwidth", units=GBPS_PER_UNIT),
        Column("reach_km", "reach range maxreach distance", units=KM_PER_UNIT),
        Column(
            "cost", "cost price unitcost unitprice", units=dict.fromkeys(("eur", "usd", "gbp"), 1.0)
        ),
        BASIS,
    ),
)
CIRCUITS = Layout(
    "circuits",
    "circuits circuit",
    (
        Column("name", "name circuit circuitname circuitid id", required=False),
        Column("active_path", "activepath active working workingpath primary primarypath ap"),
        Column(
            "backup_path", "backuppath backup protection protectionpath secondary secondarypath bp"
        ),
        Column("active_links", "activelinks", required=False),
        Column("backup_links", "backuplinks", required=False),
        Column("gbps", "traffic bandwidth", required=False, units=GBPS_PER_UNIT),
    ),
)
