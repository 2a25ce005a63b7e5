"""Running an operation on features in memory, with nothing but NumPy."""

import dataclasses
import functools
from collections.abc import Mapping
from typing import Any, Optional

from ._conditions import rows_that_meet
from ._crs import describe_all
from ._descriptions import Operation, find_operation
from ._errors import UsageError
from ._features import Features, checked
from ._native.callbacks import OnWarning, Progress, Spelling, Watch
from ._native.job import Job
from ._native.values import encode
from ._options import is_condition, is_crs, texts_of
from ._results import Result
from ._warnings import Warnings


def run_wkb(
    operation: str,
    geometries: Any,
    columns: Optional[Mapping[str, Any]] = None,
    *,
    crs: Any = None,
    progress: Progress = None,
    on_warning: OnWarning = None,
    spell_option: Spelling = None,
    **options: Any,
) -> Result:
    """Run an operation on WKB and NumPy columns. The GIL is released meanwhile.

        cells, columns = svd.run_wkb("cells", roads, {"name": names}, maxdist=200)

    `geometries`, `columns` and `crs` are as in Features, and `geometries` may be one. An option
    that takes a dataset takes geometries, a pair of those and columns, or Features; with no CRS of
    its own it is taken to be in the source's. A condition is SQL, or a boolean for each row.

    Options for files, such as `sql` and `overwrite`, are refused. The rest is as in svd.run.
    """
    source = geometries if isinstance(geometries, Features) else Features(geometries)
    if columns is not None:
        source = dataclasses.replace(source, columns=columns)
    if crs is not None:
        source = dataclasses.replace(source, crs=crs)
    with Warnings(on_warning) as warnings:
        watch = Watch(progress, warnings.add, spell_option)
        return _job_for(find_operation(operation), source, options, watch).run(warnings)


def _job_for(operation: Operation, source: Features, options: Mapping[str, Any],
             watch: Watch) -> Job:
    job = Job(operation.name, watch)
    inputs: dict[str, Any] = {"": source}
    declared: dict[str, Any] = {}  # A CRS, by dataset.
    masks: dict[str, Any] = {}  # By the text that stands for each.
    output_crs = None
    for keyword, value in options.items():
        option = operation.option(keyword)
        if value is None:
            continue
        if option.kind == "dataset":
            inputs[option.name] = value
        elif option.name == "t_srs":
            output_crs = value
        elif is_crs(option):
            declared[option.parent] = value
        elif is_condition(option) and not isinstance(value, str):
            text = f"svd_mask_{len(masks)}"
            masks[text] = value
            job.set_option(option.name, encode(text))
        else:
            for text in texts_of(option, value):
                job.set_option(option.name, encode(text))
    for name in declared.keys() - inputs.keys():
        raise UsageError(f"`{name}_srs` needs `{name}` too")

    datasets = {name: checked(value, name or "source") for name, value in inputs.items()}
    systems = describe_all({name: declared.get(name, each.crs) for name, each in datasets.items()}
                           | {"t_srs": output_crs})
    job.set_output_crs(systems["t_srs"])
    for name, features in datasets.items():
        job.add_dataset(name, dataclasses.replace(features, crs=systems[name]),
                        functools.partial(_test, features, masks))
    return job


def _test(features: Features, masks: Mapping[str, Any], condition: str) -> Any:
    if condition in masks:
        return masks[condition]
    return features.filter(condition) if features.filter else rows_that_meet(features, condition)
