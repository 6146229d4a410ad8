"""A release's schemas, and the ways in which later ones would break what relies on them.

`python -m tests.releases.schemas` keeps this release's. Never remake a kept one.
"""

import json
import os
import sys
from importlib.metadata import version
from pathlib import Path

FOLDER = Path(__file__).parent / "schemas"
_PROSE = {"description", "title", "examples", "summary", "tags", "operationId"}
_LOWER_BOUNDS = ("minimum", "exclusiveMinimum", "minLength", "minItems", "minProperties")
_UPPER_BOUNDS = ("maximum", "exclusiveMaximum", "maxLength", "maxItems", "maxProperties")


def present_schemas():
    from drf_spectacular.generators import SchemaGenerator
    from rest_framework.renderers import JSONRenderer

    from calculations.registry import all_calculations
    from protocols.snapshot import IssuedSnapshot

    api = json.loads(JSONRenderer().render(SchemaGenerator().get_schema(public=True)))
    calculations = all_calculations().items()
    return _without_prose(
        {
            "api": {name: api[name] for name in ("paths", "components")},
            "snapshot": IssuedSnapshot.model_json_schema(),
            "documents": {name: each.document.model_json_schema() for name, each in calculations},
            "results": {name: each.result.model_json_schema() for name, each in calculations},
        }
    )


def _without_prose(node, holds_names=False):
    if isinstance(node, list):
        return [_without_prose(each) for each in node]
    if not isinstance(node, dict):
        return node
    return {
        key: _without_prose(value, key == "properties" and not holds_names)
        for key, value in node.items()
        if holds_names or key not in _PROSE
    }


def breaks(old, new):
    """Return, in words, each thing that `new` removes, narrows or newly requires."""
    found = list(_Walk(old["api"], new["api"]).routes())
    for is_input in (True, False):  # stored snapshots are read, and scripts are given them
        found += _Walk(old["snapshot"], new["snapshot"]).whole("snapshot", is_input)
    for group, is_input in (("documents", True), ("results", False)):
        for name, schema in old[group].items():
            if name in new[group]:
                found += _Walk(schema, new[group][name]).whole(f"{group}/{name}", is_input)
            else:
                found.append(f"{group}/{name}: removed")
    return sorted(set(found))


class _Walk:
    """Goes through two schemas side by side."""

    def __init__(self, old_root, new_root):
        self.old_root, self.new_root, self.open = old_root, new_root, set()

    def whole(self, path, is_input):
        return self.compare(self.old_root, self.new_root, path, is_input)

    def routes(self):
        for route, operations in self.old_root["paths"].items():
            for verb, old in operations.items():
                path = f"{verb.upper()} {route}"
                if new := self.new_root["paths"].get(route, {}).get(verb):
                    yield from self._request(old, new, path)
                    yield from self._answers(old, new, path)
                else:
                    yield f"{path}: removed"

    def _request(self, old, new, path):
        yield from self.compare(_parameters(old), _parameters(new), f"{path} ?", True)
        before, after = (each.get("requestBody", {}) for each in (old, new))
        if after.get("required") and not before.get("required"):
            yield f"{path}: a body is newly required"
        yield from self._contents(before, after, f"{path} request", True)

    def _answers(self, old, new, path):
        for code in (each for each in old["responses"] if each.startswith("2")):
            if code in new["responses"]:
                answers = old["responses"][code], new["responses"][code]
                yield from self._contents(*answers, f"{path} answer", False)
            else:
                yield f"{path}: the answer {code} is removed"

    def _contents(self, old, new, path, is_input):
        for media, content in old.get("content", {}).items():
            if now := new.get("content", {}).get(media):
                yield from self.compare(content["schema"], now["schema"], path, is_input)
            else:
                yield f"{path}: {media} is removed"

    def compare(self, old, new, path, is_input):
        """Each of the old alternatives needs a new one that serves as well."""
        if (pair := (id(old), id(new))) in self.open:  # a schema that holds itself
            return []
        self.open.add(pair)
        found, offered = [], _alternatives(new, self.new_root)
        for before in _alternatives(old, self.old_root):
            fitting = [each for each in offered if _may_stand_for(each, before)]
            attempts = [list(self._one(before, each, path, is_input)) for each in fitting]
            if attempts:
                found += min(attempts, key=len)
            elif is_input or before.get("type") != "null":
                found.append(f"{path}: {before.get('const', before.get('type'))} is removed")
        self.open.remove(pair)
        return found

    def _one(self, old, new, path, is_input):
        before, after = old.get("properties", {}), new.get("properties", {})
        for name, schema in before.items():
            if name in after:
                yield from self.compare(schema, after[name], f"{path}/{name}", is_input)
            else:
                yield f"{path}/{name}: removed"
        for part in ("items", "additionalProperties", "propertyNames"):
            inner = old.get(part, {}), new.get(part, {})
            if any(inner) and all(isinstance(each, dict) for each in inner):
                yield from self.compare(*inner, f"{path}/*", is_input)
        needed_before, needed = (set(each.get("required", ())) for each in (old, new))
        if is_input:
            yield from (f"{path}/{name}: newly required" for name in needed - needed_before)
            yield from (f"{path}: {keyword} is narrowed" for keyword in _narrowed(old, new))
        else:
            yield from (f"{path}/{name}: may be absent" for name in needed_before - needed)


def _parameters(operation):
    """Return an operation's parameters as the schema of one object."""
    parameters = operation.get("parameters", ())
    return {
        "properties": {each["name"]: each["schema"] for each in parameters},
        "required": [each["name"] for each in parameters if each.get("required")],
    }


def _alternatives(schema, root):
    """Return plain schemas, each of one type or one value, that together make up this one."""
    rest = dict(schema)
    if reference := rest.pop("$ref", None):
        target = root
        for step in reference.split("/")[1:]:
            target = target[step]
        return _alternatives(target | rest, root)
    for keyword in ("anyOf", "oneOf", "allOf"):  # `allOf` only ever wraps one
        if parts := rest.pop(keyword, None):
            return [each for part in parts for each in _alternatives(rest | part, root)]
    if values := rest.pop("enum", None):
        return [{"type": "null"} if each is None else {"const": each} for each in values]
    if isinstance(rest.get("type"), list):
        return [rest | {"type": each} for each in rest["type"]]
    return [{"const": rest["const"]} if "const" in rest else rest]


def _may_stand_for(new, old):
    if "const" in new:
        return "const" in old and old["const"] == new["const"]
    names = {str: "string", int: "integer", float: "number", bool: "boolean"}
    kind = names[type(old["const"])] if "const" in old else old.get("type")
    return new.get("type") in (None, kind) or (kind, new["type"]) == ("integer", "number")


def _narrowed(old, new):
    for keywords, sign in ((_LOWER_BOUNDS, 1), (_UPPER_BOUNDS, -1)):
        for each in new.keys() & keywords:
            if each not in old or sign * new[each] > sign * old[each]:
                yield each
    yield from (each for each in new.keys() & {"pattern", "format"} if new[each] != old.get(each))
    if new.get("additionalProperties") is False and old.get("additionalProperties") is not False:
        yield "additionalProperties"


if __name__ == "__main__":
    import django

    os.environ.update(DJANGO_SETTINGS_MODULE="labsite.settings", LABSITE_WITHOUT_DATA="1")
    django.setup()
    release = sys.argv[1] if sys.argv[1:] else version("labsite")
    with (FOLDER / f"{release}.json").open("x") as file:
        print(json.dumps(present_schemas(), separators=(",", ":"), sort_keys=True), file=file)
