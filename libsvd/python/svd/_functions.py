"""A function for each operation, with a signature and a docstring made from its description."""

import json
import textwrap
from collections.abc import Callable, Sequence
from inspect import Parameter, Signature
from typing import Any

from ._descriptions import Operation, Option
from ._options import is_crs
from ._run import Layers, Outcome, run

_VALUE_TYPES = {
    "flag": "bool",
    "integer": "int",
    "number": "float",
    "extent": "float",
    "distance": "float | str",
    "dataset": "Any",
    "destination": "str | PathLike[str]",
    "setting": "Mapping[str, Any] | Sequence[str]",
}


class _Source(str):
    """An annotation that a signature shows without quotes."""

    def __repr__(self) -> str:
        return str(self)


def _annotation_of(option: Option) -> str:
    value = "Any" if is_crs(option) else _VALUE_TYPES.get(option.kind, "str")
    if option.kind == "choice":
        value = f"Literal[{', '.join(map(repr, option.choices))}]"
    if option.is_list:
        value = f"Sequence[{value}] | " + (value if "str" in value else f"{value} | str")
    elif option.count > 1:
        value = f"Sequence[{value}]"
    return value if option.is_required or value == "Any" else f"{value} | None"


def parameter(name: str, annotation: str, is_required: bool = False) -> Parameter:
    is_leading = name in ("destination", "source", "layer")
    return Parameter(
        name,
        Parameter.POSITIONAL_OR_KEYWORD if is_leading else Parameter.KEYWORD_ONLY,
        default=Parameter.empty if is_required else None,
        annotation=_Source(annotation),
    )


def signature_of(leading: Sequence[Parameter], options: Sequence[Option], result: str) -> Signature:
    parameters = list(leading)
    for option in options:
        for keyword in filter(None, (option.keyword, option.alias)):
            parameters.append(parameter(keyword, _annotation_of(option), option.is_required))
    parameters += [parameter("progress", "Callable[[float], object] | None")]
    parameters += [parameter("on_warning", "Callable[[str], object] | None")]
    return Signature(parameters, return_annotation=_Source(result))


def docstring_of(operation: Operation, options: Sequence[Option], pointer: str) -> str:
    def entry(name: str, meaning: str) -> str:
        return textwrap.fill(f"  {name}: {meaning}", 88, subsequent_indent="    ")

    def explain(option: Option) -> str:
        return option.help + (f" Default: {option.default}." if option.default else "")

    blocks = [operation.summary + "."]
    blocks += [textwrap.fill(paragraph, 88) for paragraph in operation.help.split("\n\n")]
    if operation.output == "report":
        blocks.append("Returns a dictionary, or with json=False, text.")
    blocks.append(pointer)
    keywords = [entry(option.keyword, explain(option)) for option in options]
    blocks.append("\n".join(["Keywords:", *keywords]))
    if operation.fields:
        fields = [entry(name, meaning) for name, meaning in operation.fields.items()]
        blocks.append("\n".join(["In the result:", *fields]))
    return "\n\n".join(blocks)


def function_for(operation: Operation) -> Callable[..., Any]:
    def write(destination: Any, source: Any, layer: Layers = None, **options: Any) -> Outcome:
        return run(operation.name, destination, source, layer, **options)

    def report(source: Any, layer: Layers = None, **options: Any) -> Any:
        is_json = options.pop("json", None) in (None, True)
        text = run(operation.name, None, source, layer, json=is_json, **options).report
        return json.loads(text) if is_json else text

    is_report = operation.output == "report"
    leading = [] if is_report else [parameter("destination", "Any", True)]
    leading += [parameter("source", "Any", True), parameter("layer", "str | Sequence[str] | None")]
    function: Any = report if is_report else write
    function.__name__ = function.__qualname__ = operation.function_name
    function.__module__ = __package__
    function.__doc__ = docstring_of(
        operation, operation.options,
        "See svd.run for the datasets, `layer`, `progress` and `on_warning`.")
    function.__signature__ = signature_of(leading, operation.options,
                                          "Any" if is_report else "Outcome")
    return function
