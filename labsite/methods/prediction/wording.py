from django.utils.text import format_lazy
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from labsite.methods.impact.wording import RATING_WORDING
from labsite.methods.wording.common import COMMON_WORDING
from labsite.methods.wording.physics import wording_for_grids

PLACES = {
    "floor": pgettext_lazy("construction", "Floor"),
    "covering": _("Floor covering"),
    "ceiling": _("Suspended ceiling"),
    "far_floor": _("The receiving room's floor"),
    "wall_1": _("Wall 1"),
    "wall_2": _("Wall 2"),
    "wall_3": _("Wall 3"),
    "wall_4": _("Wall 4"),
    "walls": _("The receiving room's walls"),
    "tested_path": _("Tested path"),
    "direct": _("Direct path"),
}
QUANTITIES = {
    "Ln": _("Impact sound level Ln, dB"),
    "R": _("Sound reduction R, dB"),
    "situ_correction": _("In-situ correction, dB"),
    "absorption_length": _("Absorption length a, m"),
    "reduction": _("Reduction ΔL, dB"),
    "ceiling_reduction": _("Reduction ΔLd, dB"),
    "lining": _("Improvement by the lining ΔR, dB"),
    "Ln_f": _("Flanking level Ln,f, dB"),
    "source_correction": _("In-situ correction on the source side, dB"),
    "receiving_correction": _("In-situ correction on the receiving side, dB"),
    "K": _("Kij, dB"),
    "mass": _("Mass, kg/m²"),
    "floor_mass": _("Mass, kg/m²"),
    "flanking_masses": _("Mean mass, kg/m²"),
    "stiffness": _("Stiffness s′ of the layers together, MN/m³"),
    "equivalent_rating": _("Ln,eq,0,w, dB"),
    "delta_Lw": _("ΔLw of a covering, dB"),
}
ORIGINS = {
    "given": _("given"),
    "measured": _("measured"),
    "catalogue": _("from the catalogue"),
    "estimated": _("estimated"),
}

WORDING = {
    **COMMON_WORDING,
    **RATING_WORDING,
    **{f"place.{part}": label for part, label in PLACES.items()},
    **{
        f"role.{part}_{quantity}": format_lazy("{}: {}", PLACES[part], QUANTITIES[quantity])
        for part in PLACES
        for quantity in QUANTITIES
    },
    "fact_missing.size": _("Enter the room's length, width and height in the details."),
    "fact_missing.mass": _("Enter the mass in the details, or the thickness of a known material."),
    "fact_missing.own_mass": _("Enter the mass."),
    "fact_missing.critical_frequency": _(
        "To estimate from the materials, enter the thickness and the longitudinal speed, or the "
        "critical frequency."
    ),
    "fact_missing.internal_loss": _(
        "To estimate from the material, enter its internal loss factor."
    ),
    "fact_missing.floating": _("Enter the floating floor's mass and the stiffness of its layers."),
    "fact_missing.reference": _("Name the test report that the values come from."),
    "fact_missing.rating": _("Enter its rating."),
    "fact_missing.catalogue": _("Pick a construction from the catalogue."),
    "fact_missing.catalogue_bands": _("The catalogue has no spectrum for it in these bands."),
    "fact_missing.catalogue_rating": _("The catalogue has no ΔLw for it."),
    "fact_missing.opposite": _("Describe this wall or the opposite one: each copies the other."),
    "wall_left_out": _("This wall is left out of the model."),
    "no_flanking": _("No flanking path is included, so the real level will be higher."),
    "fact_missing.separating_wall": _("Rooms side by side need this wall between them."),
    "fact_missing.test_sizes": _(
        "Enter the two junction lengths and the floor's area in the test."
    ),
    "fact_missing.room": _("Enter the masses of the walls and the volume of the room."),
    "mass_out_of_range.formula": _(
        "The floor's mass, %(value)s kg/m², is outside the %(low)s to %(high)s for which the "
        "formula of its rating holds."
    ),
    "mass_out_of_range.table_floor": _(
        "The floor's mass, %(value)s kg/m², is outside the table's %(low)s to %(high)s; its "
        "nearest row is used."
    ),
    "mass_out_of_range.table_walls": _(
        "The walls' mean mass, %(value)s kg/m², is outside the table's %(low)s to %(high)s; its "
        "nearest column is used."
    ),
    "floating_floor_range.resonance": _(
        "The floating floor resonates at %(value)s Hz, outside the usual %(low)s to %(high)s Hz. "
        "Check the units of its mass and stiffness."
    ),
    "floating_floor_range.mass": _(
        "The floating floor's mass, %(value)s kg/m², is outside the usual %(low)s to %(high)s, so "
        "its rating is extrapolated."
    ),
    "floating_floor_range.stiffness": _(
        "The stiffness, %(value)s MN/m³, is outside the usual %(low)s to %(high)s, so the floating "
        "floor's rating is extrapolated."
    ),
    **wording_for_grids(QUANTITIES),
    "building_unusual.volume": _(
        "The receiving room, %(value)s m³, is outside the usual %(low)s to %(high)s m³. The "
        "decimal mark may have slipped."
    ),
    "building_unusual.mass": _(
        "A mass of %(value)s kg/m² is above the usual %(high)s. It may be the density, or the "
        "decimal mark may have slipped."
    ),
    **dict.fromkeys(
        ("building_unusual.screed", "building_unusual.dry"),
        _(
            "The floating floor's mass, %(value)s kg/m², is outside the %(low)s to %(high)s of "
            "its kind. The decimal mark may have slipped."
        ),
    ),
    "building_unusual.stiffness": _(
        "The softest layer's stiffness, %(value)s MN/m³, is outside the %(low)s to %(high)s of "
        "resilient layers. Check its unit and its decimal mark."
    ),
    "building_unusual.room_height": _(
        "The volume and the floor's area make the room %(value)s m high, outside the usual "
        "%(low)s to %(high)s m. The decimal mark may have slipped in a size."
    ),
    "building_unusual.wall_height": _(
        "Its area and its junction's length make the wall %(value)s m high, outside the usual "
        "%(low)s to %(high)s m. The decimal mark may have slipped in a size."
    ),
    **dict.fromkeys(
        ("building_unusual.floor_depth", "building_unusual.tested_depth"),
        _(
            "The floor's area and the junction's length make the floor %(value)s m across, outside "
            "the usual %(low)s to %(high)s m. The decimal mark may have slipped in a size."
        ),
    ),
    "building_unusual.coincidence": _(
        "The mass times the critical frequency is %(value)s, where building materials give "
        "%(low)s to %(high)s. Check the mass, the critical frequency, and that the thickness is "
        "in millimetres."
    ),
    "building_unusual.absorption_length": _(
        "The absorption length is %(value)s m for each m² of the element, outside the usual "
        "%(low)s to %(high)s. The decimal mark may have slipped in it or in the area."
    ),
    "building_unusual.junction_mass": _(
        "The mass given for the junction is %(value)s times the wall's own. Round a corner they "
        "are the same mass, so one may be mistyped."
    ),
    "building_unusual.correction": _(
        "The in-situ correction is about %(value)s dB, outside the usual %(low)s to %(high)s dB. "
        "The decimal mark may have slipped."
    ),
    "building_unusual.insulation": _(
        "The sound reduction R is about %(value)s dB, outside the usual %(low)s to %(high)s dB. "
        "The decimal mark may have slipped, or this may be another quantity."
    ),
    "spectra_swapped": _(
        "Ln rises by %(rise)s dB across the bands, far more than R does. The two spectra may have "
        "been entered in each other's place."
    ),
    "covering_mismatch.heavy": _(
        "The covering's data are for a heavy floor, but this one is light."
    ),
    "covering_mismatch.light": _(
        "The covering's data are for a light floor, but this one is heavy."
    ),
    "not_homogeneous": _("The floor is light, but its level is estimated as a homogeneous slab's."),
    "junction_range.masses": _("The masses at the junction differ more than tenfold."),
    "junction_range.light": _(
        "The junction is estimated as a rigid one between homogeneous elements, which it is not."
    ),
    "reciprocity_range.R": _(
        "The floor's R is estimated from its Ln, which is reliable up to about 1 kHz only; not at "
        "%(quantities)s."
    ),
    "reciprocity_range.Ln": _(
        "The floor's Ln is estimated from its R, which is reliable up to about 1 kHz only; not at "
        "%(quantities)s."
    ),
    "defaults_kept": _(
        "The element is light, highly damped or loosely joined, so its laboratory values are kept."
    ),
    "case.table_1": _(
        "Table 1, by the floor's mass and the walls' mean mass, each with its nearest entry."
    ),
    "case.in_thirds": _("Worked out in thirds, and summed for an octave."),
    "case.share": _("The path's energy in the rated bands, against that of all the paths."),
}
