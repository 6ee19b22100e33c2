"""netaug in QGIS's Processing toolbox. It runs the `netaug` command, and plans nothing itself.

It runs on the Python that QGIS brings, which may be as old as 3.8.
"""


def classFactory(iface: object) -> object:
    """QGIS calls this to load the plugin."""
    from .provider import Plugin

    return Plugin()
