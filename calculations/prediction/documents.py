"""Lengths are in m, masses in kg/m², dynamic stiffness in MN/m³."""

import math
from collections.abc import Iterator
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from calculations.bands import RATED_BANDS, Bands
from calculations.documents import (
    Band,
    Correction,
    Flag,
    Level,
    Model,
    Name,
    Number,
    Positive,
    Spectrum,
    Volume,
    problem_at,
    require_bands,
)
from calculations.impact.documents import ImpactRating, Improvements, RatedImprovement
from calculations.physics import ranges

Arrangement = Literal["vertical", "horizontal"]
Junction = Literal["rigid_cross", "rigid_t"]
Floating = Literal["screed", "dry"]
LossFactor = Annotated[Number, Field(gt=0, le=1), ranges.LOSS_FACTOR]
CriticalFrequency = Annotated[Number, Field(ge=10, le=20_000), ranges.CRITICAL_FREQUENCY]
VibrationReduction = Annotated[Correction, ranges.VIBRATION_REDUCTION]
_Mass = Annotated[Positive, ranges.SURFACE_MASS]
_Area = Annotated[Positive, ranges.ROOM_AREA]
_Length = Annotated[Positive, ranges.ELEMENT_SIDE]
_PlateSide = Annotated[Number, Field(ge=0.1, le=200), ranges.ELEMENT_SIDE]
_Insulation = dict[Band, Annotated[Level, ranges.SOUND_REDUCTION]]
_Corrections = dict[Band, Annotated[Level, ranges.IN_SITU_CORRECTION]]
Stiffnesses = Annotated[list[Annotated[Positive, ranges.DYNAMIC_STIFFNESS]], Field(max_length=10)]
Masses = Annotated[list[_Mass], Field(max_length=20)]

_AREA_TOLERANCE = 1 / 3  # leaves room for openings, and for shapes that are not rectangles


class Origin(Model):
    kind: Literal["given", "measured", "catalogue", "estimated"] = "given"
    reference: Name = ""


class Traceable(Model):
    origins: dict[Name, Origin] = Field({}, description="Where each field's values come from")

    @model_validator(mode="after")
    def _origins_of_its_own_fields(self) -> Self:
        for field in self.origins:
            if field not in type(self).model_fields:
                raise problem_at("origins", field, message="Not a field of this part")
        return self

    def origin_of(self, field: str) -> Origin:
        return self.origins.get(field, Origin())

    def spectra(self) -> Iterator[tuple[str, dict[str, float]]]:
        for field, value in self:
            if isinstance(value, dict) and field != "origins":
                yield field, value


class Covering(Traceable):
    reduction: Improvements | None = Field(None, description="ΔL, for the detailed model")
    delta_Lw: RatedImprovement | None = Field(None, description="For the simplified model")
    measured_on: Literal["heavy", "light"] = "heavy"
    floating: Floating | None = None
    mass: _Mass | None = None
    stiffness: Stiffnesses = Field([], description="Of each resilient layer")

    @model_validator(mode="after")
    def _of_one_kind(self) -> Self:
        if sum(each is not None for each in (self.reduction, self.delta_Lw, self.floating)) != 1:
            raise ValueError("Give one of reduction, delta_Lw and floating")
        for field in ("mass", "stiffness"):
            if bool(getattr(self, field)) != bool(self.floating):
                raise problem_at(field, message="Required for a floating floor, and only for one")
        return self


class SimplifiedDocument(Traceable):
    method: Literal["impact_prediction_simplified"] = "impact_prediction_simplified"
    floor_mass: _Mass
    equivalent_rating: ImpactRating | None = Field(None, description="By default, from the mass")
    covering: Covering | None = None
    flanking_masses: Annotated[Masses, Field(min_length=1)] = Field(
        description="Leave out walls that are lined with a resonance below 125 Hz"
    )
    volume: Volume

    @model_validator(mode="after")
    def _single_numbers_only(self) -> Self:
        if self.covering and self.covering.reduction is not None:
            raise problem_at("covering", "reduction", message="This model takes delta_Lw")
        return self


class Edge(Model):
    """Where a plate is rigidly joined to a neighbour that stands at right angles to it."""

    length: _Length
    mass: _Mass = Field(description="The neighbour's")
    critical_frequency: Annotated[Positive, ranges.CRITICAL_FREQUENCY] = Field(
        description="The neighbour's"
    )
    continues: Flag = Field(description="This plate goes on beyond the junction")
    neighbour_continues: Flag = Field(True, description="The neighbour lies on both sides of it")


class Material(Model):
    """A homogeneous plate, from which what was not measured is estimated."""

    critical_frequency: CriticalFrequency
    internal_loss: LossFactor
    length: _PlateSide
    width: _PlateSide
    edges: list[Edge] = Field([], max_length=20, description="Without any, no in-situ estimate")


class Element(Traceable):
    area: _Area
    mass: _Mass | None = None
    light: Flag = Field(False, description="Light and double-leaf, or not rigidly joined")
    situ_correction: _Corrections | None = Field(None, description="10 lg(Ts,situ/Ts,lab)")
    absorption_length: dict[Band, Annotated[Positive, ranges.ABSORPTION_LENGTH]] | None = None
    material: Material | None = None

    @model_validator(mode="after")
    def _of_one_size(self) -> Self:
        plate = self.material
        if plate and not math.isclose(
            plate.length * plate.width, self.area, rel_tol=_AREA_TOLERANCE
        ):
            raise problem_at("material", message="Length × width must be the area, within a third")
        return self


class Floor(Element):
    mass: _Mass
    Ln: Spectrum | None = None
    R: _Insulation | None = None

    @model_validator(mode="after")
    def _can_be_estimated(self) -> Self:
        if self.Ln is None and self.R is None and self.material is None:
            raise problem_at("Ln", message="Field required, unless R or material is given")
        return self


class FlankingElement(Element):
    name: Name
    junction_length: _Length
    R: _Insulation | None = Field(None, description="May be left out where the floor goes through")
    lining: Improvements | None = Field(None, description="ΔR")
    K: VibrationReduction | None = None
    junction: Junction | None = None
    path: Literal["corner", "through"] | None = None
    perpendicular_mass: _Mass | None = None

    @model_validator(mode="after")
    def _joined(self) -> Self:
        for field in ("junction", "path", "perpendicular_mass"):
            if self.K is None and getattr(self, field) is None:
                raise problem_at(field, message="Field required, unless K is given")
        if self.R is None and self.path != "through":
            raise problem_at("R", message="Field required")
        if self.material and self.mass is None:
            raise problem_at("mass", message="Required with material")
        return self


class LaboratoryPath(Traceable):
    """A flanking path that was measured as a whole, such as a raised floor (Annex D)."""

    name: Name
    Ln_f: Spectrum
    junction_length: _Length
    laboratory_area: _Area
    laboratory_junction_length: _Length
    source_correction: _Corrections | None = Field(None, description="Unless highly damped")
    receiving_correction: _Corrections | None = None


class DetailedDocument(Traceable):
    method: Literal["impact_prediction"] = "impact_prediction"
    bands: Bands
    arrangement: Arrangement
    volume: Volume
    floor: Floor
    covering: Covering | None = None
    ceiling_reduction: Improvements | None = None
    flanking: list[FlankingElement] = Field([], max_length=20)
    laboratory_flanking: list[LaboratoryPath] = Field([], max_length=20)

    @model_validator(mode="after")
    def _complete(self) -> Self:
        if self.covering and self.covering.delta_Lw is not None:
            raise problem_at("covering", "delta_Lw", message="This model takes reduction")
        if self.arrangement == "horizontal":
            if self.ceiling_reduction is not None:
                raise problem_at("ceiling_reduction", message="Only for rooms above one another")
            if not self.flanking and not self.laboratory_flanking:
                raise problem_at("flanking", message="Rooms side by side need a flanking path")
        for path, spectrum in self.all_spectra():
            require_bands(spectrum, self.bands, RATED_BANDS[self.bands], *path)
        return self

    @property
    def paths(self) -> list[FlankingElement | LaboratoryPath]:
        return [*self.flanking, *self.laboratory_flanking]

    def all_spectra(self) -> Iterator[tuple[tuple[str | int, ...], dict[str, float]]]:
        parts: dict[tuple[str | int, ...], Traceable | None] = {
            (): self,
            ("floor",): self.floor,
            ("covering",): self.covering,
            **{("flanking", n): each for n, each in enumerate(self.flanking)},
            **{("laboratory_flanking", n): each for n, each in enumerate(self.laboratory_flanking)},
        }
        for path, part in parts.items():
            for field, spectrum in part.spectra() if part else ():
                yield (*path, field), spectrum
