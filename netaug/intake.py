"""What the public functions take as a network."""

from netaug.errors import InputError
from netaug.network import Network


def as_network(given: object) -> Network:
    network = given if isinstance(given, Network) else Network.from_networkx(given)
    if not network.sites:
        raise InputError("The network has no sites.")
    return network
