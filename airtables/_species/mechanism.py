"""All the rates at which a gas relaxes: its reactions, and the times of its vibrations."""

from collections.abc import Mapping
from typing import TypeVar

from .._errors import InputError, shorten
from .._input.toml import Positive, Record
from .equations import THIRD_BODY, require_balance
from .reactions import Reaction, UnreadReaction
from .records import Species
from .relaxation import PairTime, RelaxationTime, millikan_white
from .transfers import Pools, Transfer, molecule_of

_Value = TypeVar("_Value")
LUMPED = 1e-4  # atoms; the rounded coefficients of a lumped reaction may leave it this unbalanced


class Mechanism(Record):
    """How fast chemistry and vibration relax. Unlisted molecules follow Millikan and White."""

    reactions: tuple[Reaction, ...] = ()
    unread: tuple[UnreadReaction, ...] = ()
    is_users: bool = False  # whether a user's reactions replace the bundled ones
    relaxation: dict[str, RelaxationTime] = {}  # whatever the partner
    pair_relaxation: dict[str, dict[str, PairTime]] = {}  # by molecule, then partner or M
    pools: dict[str, Pools] = {}  # of the molecules that have several, or several entry modes
    transfers: tuple[Transfer, ...] = ()  # they stand over those times
    rotation: dict[str, Positive] = {}  # collision numbers for sound, at room temperature
    cold_air: tuple[str, ...] = ()  # the molecules that follow ISO 9613-1 when cold
    collision_limit: bool = True  # Park's floor under the vibrational relaxation time
    limiting_cross_section: dict[str, Positive] = {}  # m2, in that floor, where it is not the usual

    def time_of(self, molecule: str, partner: str, species: Mapping[str, Species]) -> PairTime:
        return self.listed_time(molecule, partner) or millikan_white(
            species[molecule], species[partner]
        )

    def listed_time(self, molecule: str, partner: str) -> PairTime | None:
        by_partner = self.pair_relaxation.get(molecule, {})
        return (
            by_partner.get(partner) or by_partner.get(THIRD_BODY) or self.relaxation.get(molecule)
        )

    def renamed(self, names: Mapping[str, str]) -> "Mechanism":
        """The part that concerns only the keys of `names`, under their values."""
        reactions = []
        for reaction in self.reactions:
            terms = reaction.terms
            if all(name in names for name in reaction.species):
                same = all(names[name] == name for name in terms.species)
                changes = {
                    "equation": reaction.equation if same else terms.written(names),
                    "efficiencies": _rekeyed(reaction.efficiencies, names),
                    "orders": _rekeyed(reaction.orders, names),
                }
                reactions.append(reaction.model_copy(update=changes))
        unread = tuple(
            reaction.model_copy(update={"species": tuple(names[name] for name in reaction.species)})
            for reaction in self.unread
            if all(name in names for name in reaction.species)
        )
        pairs = {
            molecule: kept
            for molecule, times in _rekeyed(self.pair_relaxation, names).items()
            if (kept := _rekeyed(times, {**names, THIRD_BODY: THIRD_BODY}))
        }
        relaxation = _rekeyed(self.relaxation, names)
        return self.model_copy(
            update={
                "reactions": tuple(reactions),
                "unread": unread,
                "relaxation": relaxation,
                "pair_relaxation": pairs,
                "pools": _rekeyed(self.pools, names),
                "rotation": _rekeyed(self.rotation, names),
                "transfers": tuple(
                    transfer.renamed(names)
                    for transfer in self.transfers
                    if names.keys() >= set(transfer.species)
                ),
                "limiting_cross_section": _rekeyed(self.limiting_cross_section, names),
            }
        )

    def with_times_of(self, other: "Mechanism") -> "Mechanism":
        """With another's relaxation times over its own. One for any partner ousts those by pair."""
        pairs = {
            name: times
            for name, times in self.pair_relaxation.items()
            if name not in other.relaxation
        }
        for name, times in other.pair_relaxation.items():
            pairs[name] = times if THIRD_BODY in times else pairs.get(name, {}) | times
        transfers = [transfer for transfer in self.transfers if not _is_ousted(transfer, other)]
        pools = {name: pools for name, pools in self.pools.items() if name not in other.relaxation}
        return self.model_copy(
            update={
                "relaxation": self.relaxation | other.relaxation,
                "pair_relaxation": pairs,
                "pools": pools | other.pools,
                "transfers": tuple(
                    {transfer.key: transfer for transfer in (*transfers, *other.transfers)}.values()
                ),
                "rotation": self.rotation | other.rotation,
                "limiting_cross_section": self.limiting_cross_section
                | other.limiting_cross_section,
            }
        )

    def beside(self, other: "Mechanism") -> "Mechanism":
        """With the times of another set of species too. Where both have one, its own counts."""
        pairs = other.pair_relaxation | {
            name: other.pair_relaxation.get(name, {}) | times
            for name, times in self.pair_relaxation.items()
        }
        by_molecule = "relaxation", "pools", "rotation", "limiting_cross_section"
        return self.model_copy(
            update={
                **{key: getattr(other, key) | getattr(self, key) for key in by_molecule},
                "pair_relaxation": pairs,
                "transfers": tuple(
                    {
                        transfer.key: transfer for transfer in other.transfers + self.transfers
                    }.values()
                ),
                "cold_air": tuple(dict.fromkeys(self.cold_air + other.cold_air)),
            }
        )

    def require_pools(self) -> None:
        known = {f"{name}:{pool}" for name, pools in self.pools.items() for pool in pools.apart}
        for transfer in self.transfers:
            for pool in transfer.giver, transfer.taker:
                if pool and ":" in pool and pool not in known:
                    raise InputError(f"transfers: no pool {shorten(pool)} is listed under `pools`")

    def among(self, species: Mapping[str, Species]) -> "Mechanism":
        """The part that concerns only the given species."""
        return self.renamed({name: name for name in species})

    def usable_reactions(
        self, species: Mapping[str, Species], slack: float = LUMPED
    ) -> tuple[Reaction, ...]:
        """Those among the species. It refuses a mechanism that is incomplete or unbalanced."""
        part = self.among(species)
        if part.unread:
            more = f" (and {len(part.unread) - 1} more)" * (len(part.unread) > 1)
            raise InputError(
                f"the rates are needed, but {part.unread[0].reason}{more}; change that in the "
                "file, or list `species` without one of the reaction's"
            )
        positive = {
            frozenset(reaction.terms.sides) for reaction in part.reactions if (reaction.C or 1) > 0
        }
        for reaction in part.reactions:
            changes = [(species[name], moles) for name, moles in reaction.terms.changes.items()]
            require_balance(reaction.equation, changes, slack)
            if (reaction.C or 1) < 0 and frozenset(reaction.terms.sides) not in positive:
                raise InputError(
                    f"reaction {shorten(reaction.equation)} has a negative rate, and no duplicate "
                    "with a positive one"
                )
        return part.reactions


def _is_ousted(transfer: Transfer, by: Mechanism) -> bool:
    """Whether another mechanism's times replace a transfer.

    A plain time for a molecule undoes its further pools too; one for a pair, only that.
    """
    molecule = molecule_of(transfer.giver)
    pools = [pool for pool in (transfer.giver, transfer.taker) if pool and ":" in pool]
    if any(molecule_of(pool) in by.relaxation for pool in pools):
        return True
    partners = by.pair_relaxation.get(molecule, {}).keys()
    is_timed = molecule in by.relaxation or bool(partners & {transfer.partner, THIRD_BODY})
    return is_timed and not transfer.taker


def _rekeyed(by_name: Mapping[str, _Value], names: Mapping[str, str]) -> dict[str, _Value]:
    return {names[name]: value for name, value in by_name.items() if name in names}
