"""The shape of a method. Each folder of `methods/` lists its own in `METHODS`."""

import importlib
import pkgutil
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from typing import TYPE_CHECKING, Any

from django.utils.translation import gettext_lazy as _

from calculations.documents import Model
from calculations.findings import Finding
from calculations.physics import ranges
from calculations.physics.bounds import Range
from calculations.results import Verdict
from labsite.core.forms import Group, Words
from labsite.measurements import methods
from labsite.measurements.setup import Setup

if TYPE_CHECKING:
    from labsite.measurements.comparison import Summary
    from labsite.measurements.fieldwork import Fieldwork
    from labsite.measurements.panels import Panel
    from labsite.measurements.sheets import Block, Sheet


@dataclass(frozen=True)
class Report:
    """What a method's templates show. With a `sheet`, only that sheet's part of the result."""

    setup: Any
    document: Any
    result: Any
    sheet: "Sheet | None" = None

    def verdict_of(self, sheet: "Sheet") -> Verdict | None:
        return None

    def panels(self) -> list["Panel"]:
        return []

    def exported_panels(self) -> list["Panel"]:
        """For the workbook, which has none of what the templates add."""
        return self.panels()

    def summary(self) -> "Summary | None":
        """For comparing the impact sound in one building, predicted or measured."""
        return None

    def for_catalogue(self) -> dict[str, Any] | None:
        """The values of a CatalogueEntry, if an issued protocol of this adds one."""
        return None


def times_or_levels(role: str) -> Range:
    return ranges.REVERBERATION_TIME if role == "reverberation" else ranges.LEVEL


@dataclass(frozen=True)
class Method:
    name: str
    title: Words
    standard: str
    templates: str  # the folder with its `result.html` and `protocol.html`

    setup: type[Setup]
    layout: Sequence[Group]  # of the details form: fields of Measurement, and `setup.<name>`
    sheets: Callable[["Fieldwork"], list["Sheet"]]

    gaps: Callable[["Fieldwork"], Iterable[Finding]]  # what the rows lack for a submission
    document: Callable[["Fieldwork"], Model | None]  # None while too much is missing

    report: type[Report]
    wording: Mapping[str, Words]  # of findings by `code` or `code.cause`, and of workings' cases
    on_site: Callable[["Fieldwork"], "Block"] | None = None  # facts entered beside the grids
    applied_limits: Callable[["Fieldwork"], Sequence[Any]] = lambda work: ()  # and so cited
    range_of_bands: Callable[[str], Range] = times_or_levels  # in the readings of a role
    rules: type[Setup] | None = None  # what a method profile may set
    calculator: Sequence[Group] | None = None  # the layout of its page that needs no project
    entry_title: Words = _("Readings")  # of the tab with its grids
    predicts: bool = False  # it then has variants, and is compared with them and with measurements

    @property
    def answers_as_typed(self) -> bool:
        """A prediction with a calculator has no grids, so its details show the result."""
        return self.predicts and self.calculator is not None

    @property
    def result_template(self) -> str:
        return f"{self.templates}/result.html"

    @property
    def protocol_template(self) -> str:
        return f"{self.templates}/protocol.html"


@cache
def all_methods() -> dict[str, Method]:
    found = [
        method
        for folder in pkgutil.iter_modules(methods.__path__)
        for method in importlib.import_module(f"{methods.__name__}.{folder.name}").METHODS
    ]
    return {method.name: method for method in sorted(found, key=lambda each: each.standard)}


def method_choices() -> list[tuple[str, Words]]:
    return [(name, method.title) for name, method in all_methods().items()]


def choices_of_methods_with_rules() -> list[tuple[str, Words]]:
    return [(name, method.title) for name, method in all_methods().items() if method.rules]
