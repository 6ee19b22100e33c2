"""What a planner should know about the target before reading the plan."""

import numpy as np

from netaug.arrays import Ints
from netaug.candidates.all_pairs import AllPairs
from netaug.connectivity.joining import join_pieces
from netaug.control import Control
from netaug.network import Network, Notice

GAPS_SHOWN = 3


def target_met(k: int, *, separate: bool) -> Notice:
    what = "any piece" if separate else "this network"
    if k == 1:
        today = "Each piece is connected" if separate else "This network is in one piece"
    else:
        today = f"No single cut splits {what}" if k == 2 else f"No {k - 1} cuts split {what}"
    more = {1: "one cut", 2: "two cuts"}.get(k, f"{k} cuts")
    return Notice("target-met", f"{today}. To survive {more}, plan with -k {k + 1}.")


def budget_in_pieces(pieces: int) -> Notice:
    message = (
        f"The network is in {pieces:,} pieces. Exposure counts bridges, so the budget is spent "
        "within the pieces and joins none. The bound is on plans that do the same."
    )
    return Notice("separate-pieces", message)


def in_pieces(
    network: Network, piece_of: Ints, control: Control, *, separate: bool, chosen: bool
) -> Notice:
    """`details` lists the gaps that the shortest way to join all pieces would cross."""
    size = np.bincount(piece_of)
    message = f"The network is in {len(size):,} pieces"
    if lone := np.count_nonzero(size == 1):
        message += f", of which {lone:,} {'is a lone site' if lone == 1 else 'are lone sites'}"
    if separate:
        message += ". Each is protected on its own, and they stay apart."
    elif chosen:
        message += ". The plan joins those that the protected sites need."
    else:
        message += ". The plan joins them; --islands separate protects each on its own."
    gaps = _gaps(network, piece_of, control)
    if gaps:
        lead = "The gap is" if len(gaps) == 1 else "The narrowest gaps are"
        message += f" {lead} {'; '.join(gaps[:GAPS_SHOWN])}."
        message += " A narrow gap is often a drawing error, which --snap can close in a map."
    return Notice("separate-pieces", message, gaps)


def _gaps(network: Network, piece_of: Ints, control: Control) -> tuple[str, ...]:
    if len(np.unique(piece_of[network._located])) < 2:
        return ()
    by_length = AllPairs(
        positions=np.nan_to_num(network._positions),
        usable=network._located,
        barred=network._ends[:0],
        tariff=lambda length: length,
        geographic=network.geographic,
    )
    gaps = by_length.links(join_pieces(piece_of, by_length, control.for_part())[0].key)
    sites = network.sites
    return tuple(
        f"{_length(length, network)} from {sites[u].label!r} to {sites[v].label!r}"
        for u, v, length in zip(gaps.u.tolist(), gaps.v.tolist(), gaps.cost.tolist(), strict=True)
    )


def _length(length: float, network: Network) -> str:
    if not network.geographic:
        return f"{length:.4g} map units"
    return f"{1000 * length:.3g} m" if length < 0.999 else f"{length:,.1f} km"
