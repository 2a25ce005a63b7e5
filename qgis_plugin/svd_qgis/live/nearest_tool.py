"""The map tool that shows the feature nearest to the mouse, its cell, and the distance."""

from functools import partial
from typing import Any, NamedTuple, Optional

from qgis.core import (QgsCoordinateTransform, QgsCsException, QgsDistanceArea, QgsExpression,
                       QgsExpressionContext, QgsExpressionContextUtils, QgsGeometry, QgsPointXY,
                       QgsProject, QgsUnitTypes, QgsWkbTypes)
from qgis.gui import QgsMapTool, QgsRubberBand
from qgis.PyQt.QtCore import QPoint, Qt, pyqtSignal
from qgis.PyQt.QtGui import QColor
from qgis.PyQt.QtWidgets import QLabel

from .diagram import Built, LiveDiagram
from .layers import tell, usable
from .worker import IsWanted, Worker


class Answer(NamedTuple):
    """In the diagram's plane."""

    fid: int
    distance: float
    query: QgsPointXY
    foot: QgsPointXY
    cell: QgsGeometry


def _look_up(built: Built, query: QgsPointXY, view: Optional[list[float]],
             _: IsWanted) -> Optional[Answer]:
    with built.lock:
        if len(built.diagram) == 0:
            return None
        (item,), (distance,), (foot,) = built.diagram.snap([query.x(), query.y()])
        cell = QgsGeometry()
        cell.fromWkb(built.diagram.cell(item, view))
        return Answer(built.fids[item], float(distance), query, QgsPointXY(*foot), cell)


def _name_of(layer: Any, feature: Any) -> str:
    context = QgsExpressionContext(QgsExpressionContextUtils.globalProjectLayerScopes(layer))
    context.setFeature(feature)
    name = QgsExpression(layer.displayExpression()).evaluate(context)
    if isinstance(name, str) and name.strip():
        return name
    return "New feature" if feature.id() < 0 else f"Feature {feature.id()}"


def _distance_text(answer: Answer, layer: Any, plane: Any) -> str:
    if not plane.isValid():
        return f"{answer.distance:.4g}"
    distance, unit = answer.distance, plane.mapUnits()
    if plane != layer.crs():
        ellipsoid = QgsDistanceArea()
        ellipsoid.setSourceCrs(plane, QgsProject.instance().transformContext())
        ellipsoid.setEllipsoid("WGS84")
        distance = ellipsoid.measureLine(answer.query, answer.foot)
    if unit == QgsUnitTypes.DistanceUnit.DistanceMeters and distance >= 10_000:
        distance, unit = distance / 1000, QgsUnitTypes.DistanceUnit.DistanceKilometers
    return f"{distance:,.1f} {QgsUnitTypes.toAbbreviatedString(unit)}"


class NearestTool(QgsMapTool):
    answered = pyqtSignal()

    def __init__(self, iface: Any, action: Any) -> None:
        canvas = iface.mapCanvas()
        super().__init__(canvas)
        self._iface, self._action = iface, action
        self._mouse: Optional[QPoint] = None
        self._is_behind = False  # The mouse has moved since the look-up in hand was started.
        self._worker = Worker()
        self.live = LiveDiagram(canvas)
        self.answer: Optional[Answer] = None

        kinds = QgsWkbTypes.GeometryType
        self.cell = self._band(kinds.PolygonGeometry, QColor(150, 60, 0), 2)
        self.cell.setFillColor(QColor(255, 170, 40, 80))
        self.road = self._band(kinds.LineGeometry, QColor(215, 25, 28), 4)
        self._link = self._band(kinds.LineGeometry, QColor(30, 30, 30), 1)
        self._link.setLineStyle(Qt.PenStyle.DashLine)
        self.label = QLabel(canvas)
        self.label.setTextFormat(Qt.TextFormat.PlainText)
        self.label.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
        self.label.setStyleSheet(
            "background: white; color: black; border: 1px solid gray; padding: 3px")
        self.label.hide()

        action.setCheckable(True)
        action.triggered.connect(self._toggle)
        self.setAction(action)
        self.setCursor(Qt.CursorShape.CrossCursor)
        self.live.changed.connect(self._on_diagram_changed)
        self.live.failed.connect(self._give_up)
        self._worker.failed.connect(self._give_up)
        iface.currentLayerChanged.connect(self._follow_layer)
        canvas.extentsChanged.connect(self._ask)

    def close(self) -> None:
        self.canvas().unsetMapTool(self)
        self._iface.currentLayerChanged.disconnect(self._follow_layer)
        self.canvas().extentsChanged.disconnect(self._ask)
        self._worker.close()
        self.live.close()
        for band in (self.cell, self.road, self._link):
            self.canvas().scene().removeItem(band)
        self.label.deleteLater()

    def activate(self) -> None:
        super().activate()
        self.live.use(usable(self._iface.activeLayer()))

    def deactivate(self) -> None:
        self._mouse = None
        self._worker.cancel()
        self._show_nothing("")
        self.live.rest()
        super().deactivate()

    def canvasMoveEvent(self, event: Any) -> None:
        self._mouse = QPoint(event.pos())
        self._ask()

    def canvasReleaseEvent(self, event: Any) -> None:
        if event.button() == Qt.MouseButton.LeftButton and self.answer and self.live.layer:
            self.live.layer.selectByIds([self.answer.fid])

    def _band(self, kind: Any, colour: QColor, width: int) -> QgsRubberBand:
        band = QgsRubberBand(self.canvas(), kind)
        band.setStrokeColor(colour)
        band.setWidth(width)
        band.setZValue(2)  # Over the preview.
        return band

    def _toggle(self, is_on: bool) -> None:
        if not is_on:
            self._iface.actionPan().trigger()
        elif usable(self._iface.activeLayer()) is None:
            self._give_up("Select the layer of roads in the Layers panel first.")
        else:
            self.canvas().setMapTool(self)

    def _give_up(self, message: str) -> None:
        self.canvas().unsetMapTool(self)
        self._action.setChecked(False)
        tell(self._iface, message)

    def _follow_layer(self, layer: Any) -> None:
        if self.isActive():
            self.live.use(usable(layer))

    def _on_diagram_changed(self) -> None:
        self._worker.cancel()
        self._ask()

    def _ask(self) -> None:
        if self._mouse is None:
            return
        built = self.live.built
        if built is None:
            self._show_nothing("Building the diagram…" if self.live.layer else "Select a layer")
            return
        # A look-up is left to finish, or a moving mouse would never get an answer.
        self._is_behind = self._worker.is_busy()
        if self._is_behind:
            return
        settings = self.canvas().mapSettings()
        to_plane = QgsCoordinateTransform(settings.destinationCrs(), built.plane,
                                          QgsProject.instance())
        try:
            query = to_plane.transform(self.toMapCoordinates(self._mouse))
            box = to_plane.transformBoundingBox(settings.visibleExtent())
        except QgsCsException:
            self._show_nothing("Too far from the layer")
            return
        box.scale(1.1)  # So that the cut edge of a cell is off the screen.
        view = [box.xMinimum(), box.yMinimum(), box.xMaximum(), box.yMaximum()]
        self._worker.start(partial(_look_up, built, query, view if box.isFinite() else None),
                           partial(self._show, built.plane))

    def _show(self, plane: Any, answer: Optional[Answer]) -> None:
        layer = self.live.layer
        if answer is None or layer is None:
            self._show_nothing("The layer has no features")
        else:
            self.answer = answer
            feature = layer.getFeature(answer.fid)
            self.cell.setToGeometry(answer.cell, plane)
            self.road.setToGeometry(feature.geometry(), layer)
            self._link.setToGeometry(QgsGeometry.fromPolylineXY([answer.query, answer.foot]), plane)
            self._set_label(f"{_name_of(layer, feature)}: {_distance_text(answer, layer, plane)}")
        self.answered.emit()
        if self._is_behind:
            self._ask()

    def _show_nothing(self, reason: str) -> None:
        self.answer = None
        for band in (self.cell, self.road, self._link):
            band.reset()
        self._set_label(reason)

    def _set_label(self, text: str) -> None:
        self.label.setText(text)
        self.label.setVisible(bool(text))
        if self._mouse is not None:
            self.label.adjustSize()
            room = self.canvas().size() - self.label.size()
            self.label.move(min(self._mouse.x() + 16, room.width()),
                            min(self._mouse.y() + 16, room.height()))
