"""The shell of a house: its storeys as one zone, between a vented attic and a vented crawlspace.

Materials, and sizes unless others are given, are those of PNNL's single-family prototype. Its surfaces are
merged where the heat flow is the same, because EnergyPlus's time goes with their number.
"""

import csv
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, fields

from wuigrid.bundle import bundled
from wuigrid.io.energyplus.idf import IdfObject, idf_object

LIVING, ATTIC, CRAWLSPACE = "living", "attic", "crawlspace"
STOREY_M = 2.59
RIDGE_M, CRAWLSPACE_M, FLOOR_ABOVE_GRADE_M = 1.36, 0.61, 0.15
DOOR_M2, FURNITURE_M2 = 3.7, 9.9
DOOR_U_W_M2K = 1.70
LEAKAGE_CM2_PER_ACH50 = 119.0
VENTS_CM2 = 14_800.0  # of the attic, and of the crawlspace
# ASHRAE's, by storeys, among other houses (recalled).
WIND_COEFFICIENTS = {1: 0.000104, 2: 0.000137}
GROUND_C = 18.0  # all year and in every climate, as in the prototype
W_M2K_PER_BTU_H_FT2_F = 5.678

Point = tuple[float, float, float]


@dataclass(frozen=True)
class Shape:
    """The long sides face north and south."""

    length_m: float
    width_m: float
    storeys: int
    windows_m2: float

    @property
    def footprint_m2(self) -> float:
        return self.length_m * self.width_m

    @property
    def floor_m2(self) -> float:
        return self.storeys * self.footprint_m2


PROTOTYPE_SHAPE = Shape(12.13, 9.10, storeys=2, windows_m2=33.0)


@dataclass(frozen=True)
class Envelope:
    """A row of resources/envelopes.csv. U-factors are of whole assemblies, in Btu/h-ft²-°F."""

    ceiling_u: float
    wall_u: float
    floor_u: float
    window_u: float
    window_shgc: float
    ach50: float


@dataclass(frozen=True)
class Layer:
    name: str
    thickness_m: float
    conductivity_w_mk: float
    density_kg_m3: float
    heat_capacity_j_kgk: float
    solar_absorptance: float = 0.7

    @property
    def resistance_m2k_w(self) -> float:
        return self.thickness_m / self.conductivity_w_mk


_DRYWALL = Layer("drywall", 0.0127, 0.16, 800, 1090)
_SHEATHING = Layer("sheathing", 0.027, 0.10, 590, 1170)
_PLYWOOD = Layer("plywood", 0.019, 0.115, 545, 675)
_CARPET = Layer("carpet", 0.0254, 0.06, 32, 840)
_SHINGLED_DECK = Layer("shingled deck", 0.019, 0.102, 740, 1230, solar_absorptance=0.75)
_CONCRETE = Layer("concrete", 0.10, 1.3, 2240, 840)
_WOOD = Layer("wood", 0.15, 0.12, 540, 1210)


def envelope_of(code: str, zone: str) -> Envelope:
    with bundled("resources/envelopes.csv").open(encoding="utf-8") as stream:
        row = next(
            row for row in csv.DictReader(stream) if row["code"] == code and zone in row["zones"].split()
        )
    return Envelope(*(float(row[field.name]) for field in fields(Envelope)))


def envelope_objects(
    envelope: Envelope, shape: Shape = PROTOTYPE_SHAPE, ground_c: Sequence[float] = (GROUND_C,) * 12
) -> Iterator[IdfObject]:
    yield idf_object("GlobalGeometryRules", "LowerLeftCorner", "Counterclockwise", "World")
    yield idf_object("Site:GroundTemperature:BuildingSurface", *ground_c)
    for zone in (LIVING, ATTIC, CRAWLSPACE):
        yield idf_object("Zone", zone)
    yield from _constructions(envelope)
    yield from _surfaces(shape)
    yield idf_object("InternalMass", "furniture", "furniture", LIVING, Surface_Area=FURNITURE_M2)
    inner = "upper floor" if shape.storeys > 1 else "partitions"
    yield idf_object("InternalMass", inner, "deck", LIVING, Surface_Area=shape.footprint_m2)
    vents_cm2 = VENTS_CM2 * (shape.footprint_m2 / PROTOTYPE_SHAPE.footprint_m2)
    # The crawlspace's vents lie where the wind, on its suburban profile, is far slower than at the eaves.
    near_ground = (FLOOR_ABOVE_GRADE_M / 2 / STOREY_M) ** 0.22
    for zone, area_cm2, stack, wind in (
        (
            LIVING,
            LEAKAGE_CM2_PER_ACH50 * envelope.ach50 * (shape.floor_m2 / PROTOTYPE_SHAPE.floor_m2),
            _stack_coefficient(shape.storeys * STOREY_M, ceiling_share=1 / 3),
            WIND_COEFFICIENTS[shape.storeys],
        ),
        (ATTIC, vents_cm2, _stack_coefficient(RIDGE_M), WIND_COEFFICIENTS[shape.storeys]),
        (
            CRAWLSPACE,
            vents_cm2,
            _stack_coefficient(FLOOR_ABOVE_GRADE_M),
            WIND_COEFFICIENTS[1] * near_ground**2,
        ),
    ):
        yield idf_object(
            "ZoneInfiltration:EffectiveLeakageArea", f"{zone} leaks", zone, "always", area_cm2, stack, wind
        )


def _stack_coefficient(height_m: float, ceiling_share: float = 0.0) -> float:
    """Sherman and Grimsrud's, in (L/s)²/(cm⁴ K), for leaks in the walls and ceiling and none in the floor."""
    shape = (1 + ceiling_share / 2) / 3 * (1 - (ceiling_share / (2 - ceiling_share)) ** 2) ** 1.5
    return shape**2 * 9.81 * height_m / 295 / 100


def _constructions(envelope: Envelope) -> Iterator[IdfObject]:
    def framed(name: str, u: float, films_m2k_w: float, others: list[Layer], m: float, kg_m3: float) -> Layer:
        """Framing and insulation as one layer, which brings the assembly to its U-factor."""
        rest_m2k_w = films_m2k_w + sum(layer.resistance_m2k_w for layer in others)
        return Layer(name, m, m / (1 / (u * W_M2K_PER_BTU_H_FT2_F) - rest_m2k_w), kg_m3, 950)

    studs = framed("studs", envelope.wall_u, 0.15, [_SHEATHING, _DRYWALL], 0.14, 120)
    trusses = framed("trusses", envelope.ceiling_u, 0.21, [_DRYWALL], 0.0104 / envelope.ceiling_u, 35)
    joists = framed("joists", envelope.floor_u, 0.32, [_PLYWOOD, _CARPET], 0.14, 55)
    constructions = {  # from the outside in
        "wall": [_SHEATHING, studs, _DRYWALL],
        "ceiling": [trusses, _DRYWALL],
        "attic floor": [_DRYWALL, trusses],
        "floor": [joists, _PLYWOOD, _CARPET],
        "crawlspace ceiling": [_CARPET, _PLYWOOD, joists],
        "deck": [_PLYWOOD, _CARPET],
        "roof": [_SHINGLED_DECK],
        "gable": [_SHEATHING],
        "foundation": [_CONCRETE],
        "furniture": [_WOOD],
        "door": [Layer("door", 0.042, 0.042 * DOOR_U_W_M2K, 510, 770)],
    }
    for layer in dict.fromkeys(layer for layers in constructions.values() for layer in layers):
        yield idf_object(
            "Material",
            layer.name,
            "MediumRough",
            Thickness=layer.thickness_m,
            Conductivity=layer.conductivity_w_mk,
            Density=layer.density_kg_m3,
            Specific_Heat=layer.heat_capacity_j_kgk,
            Solar_Absorptance=layer.solar_absorptance,
        )
    for name, layers in constructions.items():
        yield idf_object("Construction", name, *(layer.name for layer in layers))
    yield idf_object(
        "WindowMaterial:SimpleGlazingSystem",
        "glass",
        envelope.window_u * W_M2K_PER_BTU_H_FT2_F,
        envelope.window_shgc,
    )
    yield idf_object("Construction", "window", "glass")


def _surfaces(shape: Shape) -> Iterator[IdfObject]:
    floor_m = FLOOR_ABOVE_GRADE_M
    ground_m, eaves_m = floor_m - CRAWLSPACE_M, floor_m + shape.storeys * STOREY_M
    corners = [(0.0, 0.0), (shape.length_m, 0.0), (shape.length_m, shape.width_m), (0.0, shape.width_m)]
    west_peak, east_peak = ((x, shape.width_m / 2, eaves_m + RIDGE_M) for x in (0.0, shape.length_m))
    roofs = {
        "south": [east_peak, west_peak],
        "east": [east_peak],
        "north": [west_peak, east_peak],
        "west": [west_peak],
    }
    for index, (side, peaks) in enumerate(roofs.items()):
        left, right = corners[index], corners[(index + 1) % 4]
        for name, zone, low_m, high_m in (
            ("wall", LIVING, floor_m, eaves_m),
            ("foundation", CRAWLSPACE, ground_m, floor_m),
        ):
            points = [(*left, low_m), (*right, low_m), (*right, high_m), (*left, high_m)]
            yield _surface(
                f"{side} {name}", "Wall", name, zone, "Outdoors" if zone == LIVING else "Ground", points
            )
        name, kind = ("roof", "Roof") if len(peaks) == 2 else ("gable", "Wall")
        yield _surface(
            f"{side} {name}", kind, name, ATTIC, "Outdoors", [(*left, eaves_m), (*right, eaves_m), *peaks]
        )
        # Each side's windows as one strip, at the mean height of the storeys' own.
        yield idf_object(
            "Window",
            f"{side} windows",
            "window",
            f"{side} wall",
            Starting_X_Coordinate=2.5,
            Starting_Z_Coordinate=shape.storeys * STOREY_M / 2 - 0.7,
            Length=shape.windows_m2 / 4 / 1.52,
            Height=1.52,
        )
    yield idf_object("Door", "door", "door", "north wall", 1, 0.3, 0.01, Length=DOOR_M2 / 2.13, Height=2.13)

    def level(height_m: float) -> list[Point]:
        return [(*corner, height_m) for corner in corners]

    yield _surface("ground", "Floor", "deck", CRAWLSPACE, "Ground", level(ground_m)[::-1])
    for ceiling, below, floor, above, height_m in (
        ("crawlspace ceiling", CRAWLSPACE, "floor", LIVING, floor_m),
        ("ceiling", LIVING, "attic floor", ATTIC, eaves_m),
    ):
        yield _surface(ceiling, "Ceiling", ceiling, below, "Surface", level(height_m), facing=floor)
        yield _surface(floor, "Floor", floor, above, "Surface", level(height_m)[::-1], facing=ceiling)


def _surface(
    name: str, kind: str, construction: str, zone: str, outside: str, points: list[Point], facing: str = ""
) -> IdfObject:
    return idf_object(
        "BuildingSurface:Detailed",
        name,
        kind,
        construction,
        zone,
        Outside_Boundary_Condition=outside,
        Outside_Boundary_Condition_Object=facing,
        Sun_Exposure="SunExposed" if outside == "Outdoors" else "NoSun",
        Wind_Exposure="WindExposed" if outside == "Outdoors" else "NoWind",
        **{
            f"Vertex_{number}_{axis}coordinate": metres
            for number, point in enumerate(points, 1)
            for axis, metres in zip("XYZ", point, strict=True)
        },
    )
