"""The `noise_history` document, and the marks and the event finder that stored histories share."""

from typing import Annotated, Literal, Self

from pydantic import Field, NaiveDatetime, model_validator

from calculations.documents import Model, Name, Number, problem_at

MarkKind = Literal["left_out", "event", "source", "background"]
Rate = Literal["periods", "events", "source"]

MOST_MARKS = 1000


class Mark(Model):
    """A stretch of a history, by the clock at the site."""

    kind: MarkKind
    start: NaiveDatetime
    end: NaiveDatetime
    reason: Name = Field("", description="Why it is left out; required with `left_out`")
    name: Name = ""

    @model_validator(mode="after")
    def _is_a_stretch_with_its_reason(self) -> Self:
        if self.end <= self.start:
            raise problem_at("end", message="The end must be after the start")
        if self.kind == "left_out" and not self.reason.strip():
            raise problem_at("reason", message='Required when "kind" is "left_out"')
        return self


class EventFinder(Model):
    threshold: Annotated[Number, Field(ge=0, le=160, description="dBA")]
    shortest: Annotated[Number, Field(ge=0, le=3600, description="s")] = 10
    gap: Annotated[Number, Field(ge=0, le=3600, description="s")] = 5
