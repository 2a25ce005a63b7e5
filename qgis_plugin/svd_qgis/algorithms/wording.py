"""libsvd's help and messages in the words of the dialogs: labels in place of flags."""

import html
import re
from pathlib import Path

from qgis.core import QgsProcessingAlgorithm, QgsProcessingUtils
from qgis.PyQt.QtCore import QUrl

from ..library import svd

# Choosing what to read and how to store it is the job of QGIS's own widgets.
_LEFT_TO_QGIS = {"sql": "a virtual layer", "dialect": "a virtual layer", "spat": "a selection",
                 "s_srs": "Layer CRS > Set Layer CRS", "oo": "the Data Source Manager",
                 **dict.fromkeys(("overwrite", "update", "append", "f", "nln", "dsco", "lco"),
                                 "the choice of output")}

_CHOICE_LABELS = {
    "geometry": {"point": "The query itself", "snapped": "The nearest point of the feature",
                 "line": "The shortest line between them"},
    "overlap": {"split": "Split: the nearest facility wins",
                "dissolve": "Dissolve: one area for all facilities",
                "overlap": "Overlap: each gets all that it reaches"},
    "cost": {"length": "Length, unless a profile or the limits ask for time",
             "time": "Travel time in minutes"},
    "connect": {"vertices": "Shared vertices", "crossings": "Every crossing",
                "z": "Shared vertices at equal Z"},
    "band": {"both": "Id and distance", "id": "Id only", "distance": "Distance only"},
    "insert": {"bulk": "All at once (faster)", "online": "One segment at a time"},
    "algorithm": {"incremental": "Incremental (exact)", "sweep": "Sweep (exact, no crossings)",
                  "topological": "Topological (not exact, points only)"},
}

_TAGS = {
    "cells": "polygons,catchment,territory,allocation,tessellation,proximity,buffer,bands",
    "edges": "median,equidistant,boundary,bisector,midline",
    "nearest": "closest,snap,join,distance,hub,linear referencing,knn,neighbour,neighbor",
    "medial-axis": "skeleton,width,centerline,centreline",
    "centerline": "centerline,centreline,center,skeleton,river,width,transect,label",
    "service-area": "isochrone,network,drive time,walk,catchment,accessibility,travel,reach",
    "raster": "proximity,euclidean,allocation,distance,grid",
}


def parameter_name(option: svd.Option) -> str:
    return option.keyword.upper()


def is_offered(option: svd.Option) -> bool:
    is_twin_of_dataset = option.group == "reading" and bool(option.parent)
    return option.name not in _LEFT_TO_QGIS and not is_twin_of_dataset


def choice_label(option: svd.Option, word: str) -> str:
    return _CHOICE_LABELS.get(option.name, {}).get(word, word.replace("-", " ").capitalize())


def tags_of(operation: svd.Operation) -> list[str]:
    words = re.findall(r"[a-z]{4,}", operation.summary.lower())
    own = _TAGS.get(operation.name, operation.name).split(",")
    return list(dict.fromkeys(["voronoi", "thiessen", *own, *words]))


def spelled_in_qgis(operation: svd.Operation, name: str, value: str,
                    shows_name: bool = True) -> str:
    """Return the words for an option that a message names."""
    option = next((each for each in operation.options if each.name == name), None)
    if option is None:
        return f"“{name}”"
    if not is_offered(option):
        kin = "s_srs" if name.endswith("-srs") else "oo"
        return _LEFT_TO_QGIS.get(name, _LEFT_TO_QGIS[kin])
    words = f"“{option.label}”" + (f" ({parameter_name(option)})" if shows_name else "")
    if value in option.choices:
        return f"{words} set to “{choice_label(option, value)}”"
    return words if value in ("", option.value_name) else f"{words} {value}"


def in_qgis_terms(operation: svd.Operation, text: str) -> str:
    """Put each parameter's label where a help text names its flag."""
    options = {option.name: option for option in operation.options}

    def replace(match: re.Match[str]) -> str:
        option, rest = options.get(match[1]), match[2]
        if option is not None and rest.strip() in (*option.choices, option.value_name):
            return spelled_in_qgis(operation, match[1], rest.strip(), False)
        return spelled_in_qgis(operation, match[1], "", False) + rest

    return re.sub(r"(?<![\w/-])-([a-z][a-z_]*(?:-[a-z]+)*)((?: \w+\b)?)", replace, text)


def short_help(operation: svd.Operation) -> list[str]:
    """Paragraphs of HTML."""
    def text(words: str) -> str:
        return html.escape(in_qgis_terms(operation, words))

    paragraphs = [f"{operation.summary}.", *operation.help.split("\n\n")]
    fields = [f"<li><b>{name}</b>: {text(use)}</li>" for name, use in operation.fields.items()
              if not name.endswith("_layer")]  # There is only ever one here.
    heading = "Bands" if operation.output == "raster" else "Fields added"
    return [*map(text, paragraphs), f"<h3>{heading}</h3><ul>{''.join(fields)}</ul>"]


def help_page(algorithm: QgsProcessingAlgorithm, operation: svd.Operation) -> str:
    """Write the page that the Help button opens, which needs no network, and return its URL."""
    title = html.escape(operation.title)
    parts = [f"<!DOCTYPE html><meta charset='utf-8'><title>{title}</title>",
             "<body style='font-family: sans-serif; max-width: 50em; margin: 2em auto'>",
             f"<h1>{title}</h1><p>In scripts: <code>{algorithm.id()}</code>",
             *(f"<p>{each}" for each in short_help(operation)), "<h3>Parameters</h3><dl>",
             *(f"<dt><b>{html.escape(each.description())}</b> <code>{each.name()}</code>"
               f"<dd>{html.escape(each.help())}" for each in algorithm.parameterDefinitions()),
             "</dl>"]
    path = Path(QgsProcessingUtils.tempFolder(), f"svd_{algorithm.name()}.html")
    path.write_text("\n".join(parts), "utf-8")
    return str(QUrl.fromLocalFile(str(path)).toString())
