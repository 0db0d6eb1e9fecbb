"""Holds each answer that the tests get to the OpenAPI document."""

import json
import re
from pathlib import Path

DOCUMENT = json.loads((Path(__file__).parents[2] / "http/api/openapi.json").read_text())
TYPES = {"object": dict, "array": list, "string": str, "integer": int, "boolean": bool, "null": type(None)}


def resolve(node):
    if "$ref" not in node:
        return node
    _, *steps = node["$ref"].split("/")
    node = DOCUMENT
    for step in steps:
        node = node[step]
    return node


def parts_of(schema):
    schema = resolve(schema)
    return [schema, *(part for other in schema.get("allOf", []) for part in parts_of(other))]


def check_value(value, schema, where):
    """Stricter than JSON Schema: an object may have no member that the document leaves out."""
    members = {}
    for part in parts_of(schema):
        kinds = part.get("type", [])
        kinds = [kinds] if isinstance(kinds, str) else kinds
        assert not kinds or type(value) in [TYPES[kind]
                                            for kind in kinds], f"{where}: {value!r} is not {kinds}"
        assert value in part.get("enum", [part.get("const", value)]), f"{where}: {value!r} is not allowed"
        for name in part.get("required", []):
            assert name in value, f"{where} lacks {name}"
        for item in value if "items" in part and value is not None else []:
            check_value(item, part["items"], f"{where}[]")
        members |= part.get("properties", {})
    for name in value if members else []:
        assert name in members, f"{where} has the undocumented member {name}"
        check_value(value[name], members[name], f"{where}.{name}")


def operations():
    return [(method.upper(), path, operation)
            for path, methods in DOCUMENT["paths"].items() for method, operation in methods.items()]


def check_answer(method, target, status, content_type, text):
    path = target.partition("?")[0]
    responses = {"default": DOCUMENT["components"]["responses"]["Problem"]}
    for its_method, pattern, operation in operations():
        if its_method == method and re.fullmatch(re.sub(r"\{\w+\}", "[^/]+", pattern), path):
            responses = operation["responses"]
    where = f"{method} {path} {status}"
    assert str(status) in responses or status in (400, 401, 403, 404, 405, 413, 415, 500,
                                                  503), f"{where}: {text}"
    content = resolve(responses.get(str(status), responses["default"])).get("content")
    if content is None:
        assert text == "", where
        return
    assert content_type in content, f"{where}: {content_type}"
    if content_type.endswith("json"):
        check_value(json.loads(text), content[content_type]["schema"], where)
