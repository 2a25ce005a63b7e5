"""Paths where svd has no GDAL of its own: pyogrio reads and writes, round svd.run_wkb."""

import contextlib
import dataclasses
import datetime
import os
import tempfile
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any, Optional

import numpy as np

from ._arrow import curved_rows
from ._columns import to_column
from ._crs import crs_text
from ._descriptions import Operation, Option
from ._errors import Error, InputError, UsageError
from ._features import Features, checked, is_in_memory
from ._native import gdal
from ._options import is_crs, texts_of
from ._results import Layer, Result
from ._wkb import run_wkb

_GEOMETRY_WORDS = {"points": "Point", "lines": "LineString", "polygons": "Polygon"}
_WITHOUT_CURVES = (".shp", ".geojson", ".json", ".geojsonl", ".kml", ".gpx")
_SHAPEFILE_EXTRAS = (".prj", ".cpg", ".qix", ".sbn", ".sbx")


def run(operation: Operation, destination: Any, source: Any, layers: Sequence[str],
        options: Mapping[str, Any], **callbacks: Any) -> Result:
    given = {operation.option(key).name: value for key, value in options.items()
             if value is not None}
    if operation.output == "raster":
        raise _needs_gdal("a raster file", "; svd.run_wkb gives the pixels")
    if len(layers) > 1:
        raise _needs_gdal("reading several layers at once")
    if (destination is None) != (operation.output == "report"):
        verb = "needs a" if destination is None else "takes no"
        raise UsageError(f"{operation.name} {verb} destination")
    files = {option.name: _file_setting(option, given.pop(option.name))
             for option in operation.options
             if option.name in given and option.needs_gdal and not is_crs(option)}
    targets = [None if destination is None else _Target(destination, files), None]
    if "rejects" in files:
        targets[1] = _Target(files["rejects"], {"overwrite": files.get("overwrite")})

    reading = {"where": given.pop("where", None), "sql": files.get("sql"),
               "sql_dialect": files.get("dialect"), "bbox": files.get("spat")}
    reading |= files.get("oo", {})
    if is_in_memory(source):
        given["where"] = reading.pop("where")
        if any(value is not None for value in reading.values()):
            raise _needs_gdal("`sql`, `spat` or `oo` on features in memory")
        features = checked(source, "source")
    else:
        features = _read(source, layers[0] if layers else None, operation.source, reading, targets)
    for option in operation.options:
        path = given.get(option.name) if option.kind == "dataset" else None
        if path is not None and not is_in_memory(path):
            given[option.name] = _read(path, files.get(f"{option.name}-layer"), option.geometry,
                                       files.get(f"{option.name}-oo", {}), targets)

    name = given.get("nln", operation.function_name)
    for target, layer_name in zip(targets, (name, "rejects")):
        if target is not None:
            target.check(layer_name)
    result = run_wkb(operation.name, features, **callbacks, **given)
    source_crs = given.get("s_srs", features.crs)
    if targets[0] is not None:
        targets[0].write(list(result.layers.values()), given.get("t_srs", source_crs))
    if targets[1] is not None:
        targets[1].write([result.rejects], source_crs)
    return result


def _needs_gdal(what: str, advice: str = "") -> Error:
    return UsageError(f"{what} needs GDAL, and {gdal.why_unavailable()}{advice}")


def _module() -> Any:
    try:
        import pyogrio.raw
    except ImportError as error:
        raise _needs_gdal("a path", "; install pyogrio, or use svd.geopandas") from error
    return pyogrio


@contextlib.contextmanager
def _raising(kind: type[Error], action: str) -> Iterator[None]:
    try:
        yield
    except Error:
        raise
    except (RuntimeError, ValueError, OSError) as error:  # pyogrio's are of the first two.
        raise kind(f"cannot {action}: {error}") from None  # The cause may quote a password.


def _file_setting(option: Option, value: Any) -> Any:
    texts = texts_of(option, value)
    if option.kind == "setting":
        return dict(text.partition("=")[::2] for text in texts)
    if option.kind == "extent":
        return tuple(map(float, texts[0].replace(",", " ").split()))
    return texts[0].lower() in ("yes", "true", "on", "1") if option.kind == "flag" else texts[0]


def _choose_layer(path: str, wanted: str) -> str:
    layers = [(name, kind) for name, kind in _module().list_layers(path) if kind is not None]
    suitable = [name for name, kind in layers if _GEOMETRY_WORDS.get(wanted, "") in kind]
    names = suitable or [name for name, _ in layers]
    if len(names) != 1:
        raise InputError(f"{path} has the layers {', '.join(names)}; name one" if names
                         else f"{path} has no layer with geometries")
    return names[0]


def _read(dataset: Any, layer: Optional[str], wanted: str, reading: Mapping[str, Any],
          targets: Sequence[Optional["_Target"]]) -> Features:
    path = os.fsdecode(dataset)
    if path.lower().endswith((".osm", ".pbf")):
        raise _needs_gdal("reading OpenStreetMap's tags")
    with _raising(InputError, f"read {path}"):
        if layer is None and not reading.get("sql"):
            has_options = any(name.isupper() for name in reading)  # Those may make its geometries.
            layer = None if has_options else _choose_layer(path, wanted)
        facts, ids, geometries, arrays = _module().raw.read(
            path, layer, return_fids=True, datetime_as_string=True, **reading)
        if geometries is None:
            raise InputError(f"{path}: the layer has no geometry")
        if not path.lower().endswith(_WITHOUT_CURVES):
            _restore_curves(geometries, path, layer, reading)
    for target in filter(None, targets):
        target.note_input(path, layer)

    def meets(condition: str) -> Any:
        with _raising(InputError, f"apply {condition!r} to {path}"):
            _, chosen, *_ = _module().raw.read(path, layer, return_fids=True,
                                               **{**reading, "where": condition})
        return np.isin(ids, chosen)

    columns = dict(zip(facts["fields"], map(_restored, arrays, facts["dtypes"])))
    return Features(geometries, columns, facts["crs"], ids, path, meets)


def _restore_curves(geometries: Any, path: str, layer: Optional[str],
                    reading: Mapping[str, Any]) -> None:
    """pyogrio turns arcs into chords, except in its Arrow streams."""
    pyogrio = _module()
    release = tuple(int(part) for part in pyogrio.__version__.split(".")[:2])
    if release < (0, 8) or pyogrio.__gdal_version__ < (3, 8):
        return
    # Some formats filter only by the columns that they read.
    columns: Optional[list[str]] = None if reading.get("where") else []
    with pyogrio.raw.open_arrow(path, layer, columns=columns, **reading) as (facts, stream):
        for row, wkb in curved_rows(stream, facts["geometry_name"] or "wkb_geometry"):
            geometries[row] = wkb


def _restored(array: Any, dtype: str) -> Any:
    """pyogrio gives integers with nulls as reals, and was asked for times as text."""
    if array.dtype.kind == "f" and dtype.startswith(("int", "bool")):
        return np.ma.MaskedArray(np.nan_to_num(array).astype(dtype), np.isnan(array))
    if array.dtype == object and dtype.startswith("datetime"):
        kind: Any = datetime.date if dtype.endswith("[D]") else datetime.datetime
        return [each and kind.fromisoformat(each.replace("Z", "+00:00")) for each in array]
    return array


@dataclasses.dataclass
class _Target:
    """A file to write. It stays as it was until all its layers have been written to a draft."""

    destination: Any
    settings: Mapping[str, Any]
    input_layers: list[Optional[str]] = dataclasses.field(default_factory=list)

    def __post_init__(self) -> None:
        self.path = Path(os.fsdecode(self.destination))
        if not self.path.parent.is_dir():
            raise Error(f"cannot write {self.path}: its folder does not exist")
        with _raising(UsageError, f"tell the format of {self.path}"):
            self.driver = self.settings.get("f") or _module().detect_write_driver(str(self.path))
        self.holds_layers = self.driver.upper() in ("GPKG", "SQLITE")

    def note_input(self, path: str, layer: Optional[str]) -> None:
        if self.path.exists() and os.path.exists(path) and self.path.samefile(path):
            self.input_layers.append(layer and layer.lower())

    def check(self, layer: str) -> None:
        if not self.path.exists():
            return
        is_read = None in self.input_layers or layer.lower() in self.input_layers
        if is_read or (self.input_layers and not self.holds_layers):
            raise Error(f"{self.path} is an input. Write the result to a layer of its own")
        if self.settings.get("overwrite") or self.settings.get("append"):
            return
        with _raising(Error, f"open {self.path}"):
            can_add = self.holds_layers and self.settings.get("update") and layer.lower() not in [
                name.lower() for name, _ in _module().list_layers(self.path)]
        if not can_add:
            raise Error(f"{self.path} exists already. Add `overwrite` to replace it")

    def write(self, layers: Sequence[Layer], crs: Any) -> None:
        if not self.holds_layers and len(layers) > 1:
            raise _needs_gdal(f"writing several layers as {self.driver}", "; write a .gpkg")
        if self.settings.get("append") and not self.holds_layers:
            raise _needs_gdal(f"appending to {self.driver}")
        for layer in layers:
            self.check(layer.name)
        with _raising(Error, f"write {self.path}"):
            with tempfile.TemporaryDirectory(prefix=".svd-", dir=self.path.parent) as folder:
                for layer in layers:
                    self._write_layer(Path(folder, self.path.name), layer, crs)
                if self.holds_layers and self.path.exists():  # Its other layers must stay.
                    for layer in layers:
                        self._write_layer(self.path, layer, crs)
                    return
                for suffix in _SHAPEFILE_EXTRAS if self.path.suffix.lower() == ".shp" else ():
                    self.path.with_suffix(suffix).unlink(missing_ok=True)
                for file in Path(folder).iterdir():
                    file.replace(self.path.with_name(file.name))

    def _write_layer(self, path: Path, layer: Layer, crs: Any) -> None:
        options = dict(self.settings.get("lco", {}))
        if self.driver.upper() == "GEOJSON":
            options.setdefault("SIGNIFICANT_FIGURES", "17")
        if self.driver.upper() == "CSV":
            options.setdefault("GEOMETRY", "AS_WKT")
        if self.driver.upper() == "GPKG" and "fid" in map(str.lower, layer.columns):
            options.setdefault("FID", "svd_fid")  # Or that column would be the key.
        arrays, masks, zones = [], [], {}
        for name, values in layer.columns.items():
            array, is_null, zone = _writable(values)
            arrays.append(array)
            masks.append(is_null)
            if zone is not None:
                zones[name] = zone
        _module().raw.write(
            str(path), layer.geometries, arrays, list(layer.columns), field_mask=masks,
            layer=layer.name, driver=self.driver, geometry_type=layer.geometry_type,
            crs=None if crs is None else crs_text(crs), append=bool(self.settings.get("append")),
            dataset_options=self.settings.get("dsco"), layer_options=options, gdal_tz_offsets=zones)


def _writable(values: Any) -> tuple[Any, Any, Any]:
    """Return an array, its nulls, and for times, GDAL's number for each one's zone."""
    column = to_column(values)
    if column.kind in ("date", "datetime"):
        times = [datetime.datetime.fromisoformat(each or "1970-01-01") for each in column.values]
        zones = [0 if (offset := each.utcoffset()) is None else 100 + offset.total_seconds() // 900
                 for each in times]
        array = np.array([each.replace(tzinfo=None) for each in times],
                         "datetime64[D]" if column.kind == "date" else "datetime64[ms]")
        return array, column.is_null, np.array(zones, int)
    dtype = {"boolean": bool, "int32": np.int32}.get(column.kind, column.values.dtype)
    return column.values.astype(dtype), column.is_null, None
