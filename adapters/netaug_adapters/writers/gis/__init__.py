"""GeoPackage and Shapefile, written through GDAL and styled for QGIS."""
