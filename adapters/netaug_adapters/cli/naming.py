"""Sites that the user names as the reports do."""

from collections.abc import Iterable

from netaug.model.network import Network
from netaug_adapters.wording import labels_of


def by_id(words: Iterable[str], network: Network) -> list[str]:
    """Put a site's id in place of its label, in each word or list with commas."""
    own = {name.casefold() for site in network.sites for name in (site.id, site.name)}
    labels = labels_of(network).by_id.items()
    ids = {label.casefold(): id for id, label in labels if label.casefold() not in own}

    def resolved(word: str) -> str:
        if word.strip().casefold() in own:
            return word
        whole = ids.get(word.strip().casefold())
        return whole or ",".join(ids.get(part.strip().casefold(), part) for part in word.split(","))

    return [resolved(word) for word in words]
