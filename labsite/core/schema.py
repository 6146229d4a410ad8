"""Puts pydantic types into the OpenAPI schema."""

from typing import Any

from drf_spectacular.utils import extend_schema_field
from pydantic import TypeAdapter
from pydantic_core import to_jsonable_python
from rest_framework import serializers

_PREFIX = "calc."  # keeps the document's Reading apart from the stored one
_components: dict[str, Any] = {}


def schema_of(annotation: Any) -> dict[str, Any]:
    reference = f"#/components/schemas/{_PREFIX}{{model}}"
    schema = TypeAdapter(annotation).json_schema(ref_template=reference)
    _components.update({_PREFIX + name: part for name, part in schema.pop("$defs", {}).items()})
    return schema


def add_components(result: dict[str, Any], **hook_arguments: Any) -> dict[str, Any]:
    result["components"]["schemas"].update(_components)
    return result


def pydantic_field(schema: dict[str, Any], **options: Any) -> serializers.Field:
    if options.pop("allow_null", False):
        schema = {"anyOf": [*schema["anyOf"], {"type": "null"}]}

    @extend_schema_field(schema)
    class PydanticField(serializers.ReadOnlyField):
        def to_representation(self, value: Any) -> Any:
            return to_jsonable_python(value)

    return PydanticField(**options)
