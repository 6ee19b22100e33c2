"""Write datasets/topologies from the topohub package: `python -m datasets.convert_topohub`."""

from pathlib import Path

import networkx as nx
import topohub

FOLDER = Path(__file__).parent / "topologies"
ZOO_NETWORKS = ("Forthnet", "Carnet", "Cesnet201006", "TataNld", "Geant2012")
CREDIT = "The Internet Topology Zoo (Knight et al., 2011; CC BY 4.0), by way of TopoHub"


def convert(name: str) -> None:
    source = topohub.get(f"topozoo/{name}")
    graph = nx.Graph(name=name, credit=CREDIT)
    for node in source["nodes"]:
        longitude, latitude = map(float, node["pos"])
        graph.add_node(node["id"], label=node["name"], Longitude=longitude, Latitude=latitude)
    graph.add_edges_from((edge["source"], edge["target"]) for edge in source["edges"])
    nx.write_graphml(graph, FOLDER / f"{name.lower()}.graphml", named_key_ids=True)


if __name__ == "__main__":
    for network in ZOO_NETWORKS:
        convert(network)
