from typing import Annotated

import typer

from optim.cli import options
from optim.cli.terminal import show_json


def schema(
    kind: Annotated[
        str | None, typer.Argument(metavar="[KIND]", help="One kind, or `result`; by default, all kinds.")
    ] = None,
    as_json: options.AsJson = False,
) -> None:
    """Print the JSON Schema of instance files or of results."""
    from pydantic.json_schema import GenerateJsonSchema, models_json_schema

    from optim.kinds import KINDS, problem_class
    from solvers.result import result_schema

    if kind == "result":
        return show_json({"$schema": GenerateJsonSchema.schema_dialect, **result_schema()})
    models = [problem_class(name) for name in ([kind] if kind else KINDS)]
    references, document = models_json_schema([(model, "validation") for model in models])
    for model in models:
        definition = document["$defs"][references[model, "validation"]["$ref"].rpartition("/")[2]]
        definition["required"] = ["kind", *definition.get("required", [])]
    body = definition if kind else {"title": "optim instance", "oneOf": list(references.values())}
    return show_json({"$schema": GenerateJsonSchema.schema_dialect, **body, **document})
