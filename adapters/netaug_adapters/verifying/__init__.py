"""Does a plan, perhaps edited since it was saved, meet the target?"""

import os
from collections import Counter
from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING, Literal

from netaug.errors import InputError
from netaug.intake import as_network
from netaug.network import Network, Notice
from netaug.network.notices import notice
from netaug.result import Link, Pair, Plan, Verdict
from netaug.target import Target
from netaug.verification import edge_connectivity, open_cuts
from netaug_adapters.verifying.ends import Ends
from netaug_adapters.verifying.rows import Proposal, Row, read_proposal
from netaug_adapters.wording import pair_label

if TYPE_CHECKING:
    import networkx


def verify(
    network: "Network | networkx.Graph",
    plan: Plan | Iterable[Link | tuple[object, object]] | str | os.PathLike[str],
    *,
    k: int | Literal["next"] | None = None,
    islands: Literal["join", "separate"] | None = None,
    snap: float | None = None,
) -> Verdict:
    """Find the weak points that the network would still have with these links built.

    `plan` is a plan, its links, pairs of sites, or the path of a plan file or of an export,
    which may have been edited. Only its links are believed. `k` and `islands` default to the
    plan's own, and else to 2 and "join". A drawn link may miss its site by `snap` metres.
    """
    network = as_network(network)
    proposal = _proposal(plan, network)
    target = _target(network, proposal, k, islands)
    ends = Ends(network, snap)
    links: list[Pair] = []
    seen, repeated = set(), []
    for row in proposal.rows:
        pair = ends.of(row)
        if row.ref and (row.ref, frozenset(pair)) in seen:
            repeated.append(row.place)
        else:
            links.append(pair)
        seen.add((row.ref, frozenset(pair)))
    notices = (
        *network.notices,
        *proposal.notices,
        *ends.notices(),
        *notice("repeated-links", "Counted {} copied from another only once", "link", repeated),
        *_doubling(network, links),
    )
    return Verdict(
        target=target,
        links=tuple(links),
        open_cuts=tuple(open_cuts(network, links, target)),
        notices=notices,
    )


def _proposal(plan: object, network: Network) -> Proposal:
    if isinstance(plan, str | os.PathLike):
        path = Path(plan)
        read = read_proposal(path)
        # An export holds both. Any other input would double each of its spans, and so pass.
        inputs = {file.resolve() for file in network.files}
        if read.rows and not read.targets and path.resolve() in inputs:
            raise InputError(f"{path} is the network itself. Give a plan, or a file of new links.")
        return read
    links = plan.links if isinstance(plan, Plan) else plan
    if not isinstance(links, Iterable):
        raise InputError(f"Expected a plan, its links or a path, not {type(plan).__name__}.")
    rows = []
    for number, link in enumerate(links, 1):
        pair = (link.source, link.target) if isinstance(link, Link) else link
        if not isinstance(pair, tuple | list) or len(pair) < 2:
            raise InputError(f"Link {number} is {link!r}. Give a pair of sites.")
        rows.append(Row(f"Link {number}", ids=(str(pair[0]), str(pair[1]))))
    return Proposal(rows, [plan.target] if isinstance(plan, Plan) else [])


def _target(
    network: Network,
    proposal: Proposal,
    k: int | Literal["next"] | None,
    islands: Literal["join", "separate"] | None,
) -> Target:
    """If rows from several plans were pasted together, the strictest of their targets."""
    stated = proposal.targets or [Target()]
    islands = islands or ("join" if any(t.islands == "join" for t in stated) else "separate")
    target = Target(k=max(int(t.k) for t in stated) if k is None else k, islands=islands)
    if target.k == "next":
        return Target(k=1 + edge_connectivity(network, islands=islands), islands=islands)
    return target


def _doubling(network: Network, links: list[Pair]) -> tuple[Notice, ...]:
    built = Counter(frozenset((span.source, span.target)) for span in network.spans)
    cases = []
    for pair in links:
        if built[frozenset(pair)]:
            cases.append(pair_label(pair, network))
        built[frozenset(pair)] += 1
    template = "Counted {} between sites that are joined already as a second cable"
    return notice("parallel-links", template, "link", cases, "It protects only by its own route.")
