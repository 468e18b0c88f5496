"""What a scenario must know of each kind of antenna: its name, its label and the fields that it reads."""

from typing import NamedTuple

from .field_lists import ARRAY_FIELDS, OUTSIDE_FIELDS, SHARED_FIELDS, TARGET_FIELDS

_APERTURE_FIELDS = ("aperture_wavelengths", "edge_taper_db", "taper_order", "ring_gain", "aperture_mount")


class Declared(NamedTuple):
    label: str  # on the page; it should read well before "beams"
    fields: tuple[str, ...]  # TARGET_FIELDS, and every other field that its antenna reads


# By the name in links, files and JSON, which never changes once released. Their order decides their pens.
DECLARED = {
    "shaped": Declared("GA-shaped", (*ARRAY_FIELDS, "seed")),
    "tapered": Declared("Tapered", (*TARGET_FIELDS, "ring_aims_deg", *_APERTURE_FIELDS)),
    "optimised": Declared("Optimised", (*ARRAY_FIELDS, "min_margin_db", *OUTSIDE_FIELDS, "traffic")),
    "imported": Declared("Imported", (*TARGET_FIELDS, "ring_aims_deg", "pattern")),
}

DESIGN_LABELS = {name: kind.label for name, kind in DECLARED.items()}
DESIGN_FIELDS = {name: kind.fields for name, kind in DECLARED.items()}
# The fields that a candidate of each kind keeps for itself.
OWN_FIELDS = {
    name: tuple(field for field in kind.fields if field not in SHARED_FIELDS) for name, kind in DECLARED.items()
}
