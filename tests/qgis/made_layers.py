"""Small layers to run the algorithms on, and what to compare their results by."""

from osgeo import ogr
from qgis.core import QgsFeature, QgsGeometry, QgsProject, QgsVectorLayer


def rows_of(path, layer=0):
    dataset = ogr.Open(str(path))
    return [(row.items(), row.geometry() and not row.geometry().IsEmpty()
             and bytes(row.geometry().ExportToWkb()) or None) for row in dataset.GetLayer(layer)]


def memory_roads(*ys):
    layer = QgsVectorLayer("LineString?crs=EPSG:32632&field=name:string", "my roads", "memory")
    layer.dataProvider().addFeatures([road(layer, y) for y in ys])
    QgsProject.instance().addMapLayer(layer)
    return layer


def road(layer, y):
    feature = QgsFeature(layer.fields())
    feature["name"] = f"Łódź {y}"
    feature.setGeometry(QgsGeometry.fromWkt(f"LINESTRING (500000 {y}, 500100 {y})"))
    return feature


def spans(layer):
    """Each cell's source id and name, and how far south and north it reaches."""
    boxes = ((row, row.geometry().boundingBox()) for row in layer.getFeatures())
    return {row["src_fid"]: (row["name"], round(box.yMinimum(), 6), round(box.yMaximum(), 6))
            for row, box in boxes}
