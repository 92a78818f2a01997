"""Read the reactions of a Cantera YAML file."""

import re
from collections.abc import Collection, Mapping

from .._constants import AVOGADRO, GAS_CONSTANT
from .._errors import InputError, listing, shorten
from .._input.numbers import NUMBER, parse_number, parse_quantity
from .._input.yaml_tree import Node
from .equations import FALLOFF, THIRD_BODY, Equation, equation_of
from .foreign_rates import KELVIN_PER_EV, Scale, order_of, reaction_of, unread
from .reactions import Reaction, UnreadReaction

_BY_PRESSURE = "pressure-dependent-Arrhenius"
_PLAIN = "elementary", "reaction", "Arrhenius", "three-body", "three-body-Arrhenius"
_FALLOFF = "falloff", "Lindemann", "Troe", "SRI"
_RATE_KEYS = {
    **dict.fromkeys(_PLAIN, ("rate-constant",)),
    **dict.fromkeys(_FALLOFF, ("high-P-rate-constant", "low-P-rate-constant", "Troe", "SRI")),
    _BY_PRESSURE: ("rate-constants",),
}
_OTHER_KEYS = (
    *("equation", "type", "units", "efficiencies", "default-efficiency", "orders"),
    *("duplicate", "negative-A", "negative-orders", "nonreactant-orders"),
    *("note", "id", "description", "source"),
)
_ARROW = re.compile(r"\s(<=>|=>|=)\s")
_MOLES = {"mol": 1.0, "gmol": 1.0, "mole": 1.0, "kmol": 1e3, "kgmol": 1e3, "molec": 1 / AVOGADRO}
_POWER = re.compile(rf"([*/]?)\s*(\w+)(?:\^({NUMBER}))?\s*")


class ReactionReader:
    """Reads the reactions of one phase."""

    def __init__(
        self, species: Collection[str], electrons: Collection[str], skips_third_bodies: bool
    ) -> None:
        self._species = species
        self._electrons = electrons
        self._skips_third_bodies = skips_third_bodies

    def read(self, entry: Node, root: Node, is_optional: bool) -> Reaction | UnreadReaction | None:
        """Read one reaction.

        An optional reaction is skipped if the phase lacks one of its species.
        """
        text = ""
        equation = None
        try:
            text = entry["equation"].text()
            written = _equation(text)
            if strangers := [name for name in written.species if name not in self._species]:
                if is_optional:
                    return None
                raise InputError(f"the phase has no species {listing(strangers)}")
            equation = written
            return reaction_of(equation, self._keys(entry, equation, [entry, root]))
        except (InputError, ArithmeticError) as error:
            fault = re.sub(rf"^{re.escape(str(entry.path))}:\d+: ", "", str(error))
            return unread(f"{entry.path.name}:{entry.line}", text, equation, fault)

    def _keys(self, entry: Node, equation: Equation, scopes: list[Node]) -> dict[str, object]:
        given = entry.fields()
        kind = given["type"].text() if "type" in given else "elementary"
        if kind not in _RATE_KEYS:
            raise InputError(f"its rate is of the type {kind}")
        if others := [key for key in given if key not in _OTHER_KEYS + _RATE_KEYS[kind]]:
            raise InputError(f"it has the key {listing(others)}")
        orders = _numbers(entry.get("orders"))
        if strangers := orders.keys() - set(self._species) if orders else None:
            raise InputError(f"the phase has no species {listing(sorted(strangers))}")
        order = order_of(equation, orders)
        scale = _scale(scopes)
        keys = {"orders": orders, **self._third_body(entry, equation)}
        if kind in _PLAIN:
            return keys | _arrhenius(entry["rate-constant"], order, scale)
        if kind == _BY_PRESSURE:
            unit = _default(scopes, "pressure", "Pa")
            levels = [
                _arrhenius(level, order, scale) | {"p": _with_unit(level["P"].text(), unit)}
                for level in entry["rate-constants"].items()
            ]
            return keys | {"by_pressure": levels}
        keys["low"] = _arrhenius(entry["low-P-rate-constant"], order + 1, scale)
        if troe := entry.get("Troe"):
            keys["troe"] = _in_order(troe, {"A": None, "T3": None, "T1": None, "T2": 0.0})
        if sri := entry.get("SRI"):
            keys["sri"] = _in_order(sri, {"A": None, "B": None, "C": None, "D": 1.0, "E": 0.0})
        return keys | _arrhenius(entry["high-P-rate-constant"], order, scale)

    def _third_body(self, entry: Node, equation: Equation) -> dict[str, object]:
        listed = _numbers(entry.get("efficiencies"))
        default = entry.get("default-efficiency")
        if not equation.third_body and equation.collider != THIRD_BODY:
            # A named partner may be listed again, as the only one.
            is_repeat = set(listed.values()) <= {1.0} and listed.keys() <= set(equation.species)
            return {} if is_repeat else {"efficiencies": listed}
        strangers = [name for name in listed if name not in self._species]
        if strangers and not self._skips_third_bodies:
            raise InputError(f"the phase has no species {listing(strangers)}")
        usual = default.number() if default else 1.0
        known = {name: value for name, value in listed.items() if name not in strangers}
        # In Cantera the electron is a third body too.
        efficiencies = dict.fromkeys(self._electrons, usual) | known
        return {"efficiencies": efficiencies, "default_efficiency": usual}


def _equation(text: str) -> Equation:
    """Read a reaction's equation.

    Spaces part the terms, so a name may hold any other character.
    """
    parts = _ARROW.split(text)
    if len(parts) != 3:
        raise InputError("it needs one arrow, with a space on each side")
    sides = []
    colliders = []
    for side in parts[::2]:
        falloff = FALLOFF.search(side)
        colliders.append(falloff[1] if falloff else "")
        moles: dict[str, float] = {}
        for term in re.split(r"\s\+\s", side[: falloff.start()] if falloff else side):
            *count, name = term.split() or [""]
            if len(count) > 1:
                raise InputError(f"cannot read {shorten(term.strip())}")
            moles[name] = moles.get(name, 0.0) + (parse_number(count[0]) if count else 1.0)
        sides.append(moles)
    return equation_of(text, sides, colliders, parts[1] == "=>")


def _numbers(node: Node | None) -> dict[str, float]:
    return {name: value.number() for name, value in node.fields().items()} if node else {}


def _in_order(node: Node, defaults: Mapping[str, float | None]) -> list[float]:
    if others := [key for key in node.fields() if key not in defaults]:
        raise InputError(f"it has the key {listing(others)}")
    return [
        node[key].number() if default is None or node.get(key) else default
        for key, default in defaults.items()
    ]


def _arrhenius(node: Node, order: float, scale: Scale) -> dict[str, object]:
    if isinstance(node.value, list):
        if len(node.value) != 3:
            raise InputError("a rate needs A, b and Ea")
        A, b, Ea = node.value
    elif others := [key for key in node.fields() if key not in ("A", "b", "Ea", "P")]:
        raise InputError(f"its rate has the key {listing(others)}")
    else:
        A = node["A"]
        b = node["b"]
        Ea = node["Ea"]
    size, unit = _split(A.text())
    C = size * (_rate_unit(unit, order) if unit else scale.factor(order))
    energy, unit = _split(Ea.text())
    return {
        "C": C,
        "eta": b.number(),
        "theta": energy * (_kelvin_per(unit) if unit else scale.activation),
    }


def _split(text: str) -> tuple[float, str]:
    number, _, unit = text.partition(" ")
    return parse_number(number), unit.strip()


def _with_unit(text: str, unit: str) -> str:
    return f"{text} {unit}" if re.fullmatch(NUMBER, text) else text


def _default(scopes: list[Node], dimension: str, fallback: str) -> str:
    """The default unit of a dimension. The innermost `units` count."""
    stated = (units.get(dimension) for scope in scopes if (units := scope.get("units")))
    return next((unit.text() for unit in stated if unit), fallback)


def _scale(scopes: list[Node]) -> Scale:
    quantity = _default(scopes, "quantity", "kmol")
    if quantity not in _MOLES:
        raise InputError(f"the unit {shorten(quantity)} is not known")
    per_mole = f"{_default(scopes, 'energy', 'J')}/{quantity}"
    return Scale(
        molar_volume=_size(_default(scopes, "length", "m"), "m") ** 3 / _MOLES[quantity],
        time=_size(_default(scopes, "time", "s"), "s"),
        activation=_kelvin_per(_default(scopes, "activation-energy", per_mole)),
    )


def _size(unit: str, si: str) -> float:
    return 0.01 if (unit, si) == ("cm", "m") else parse_quantity(f"1 {unit}", si)


def _kelvin_per(unit: str) -> float:
    if unit in ("K", "eV"):
        return 1.0 if unit == "K" else KELVIN_PER_EV
    energy, _, quantity = (part.strip() for part in unit.partition("/"))
    if quantity not in _MOLES:
        raise InputError(f"{shorten(unit)} is no unit of an activation energy")
    joules = {"cal": 4.184, "kcal": 4184.0}.get(energy) or _size(energy, "J")
    return joules / _MOLES[quantity] / GAS_CONSTANT


def _rate_unit(unit: str, order: float) -> float:
    """The size of a unit such as cm^3/mol/s, which must suit the order."""
    size = 1.0
    powers = {"m": 0.0, "mol": 0.0, "s": 0.0}
    for operator, name, exponent in _POWER.findall(unit):
        power = float(exponent or 1) * (-1 if operator == "/" else 1)
        if name != "1":
            si = "mol" if name in _MOLES else "m" if name.endswith("m") else "s"
            size *= (_MOLES.get(name) or _size(name, si)) ** power
            powers[si] += power
    wanted = 3 * (order - 1), 1 - order, -1
    is_off = any(abs(a - b) > 1e-6 for a, b in zip(powers.values(), wanted, strict=True))
    if is_off or _POWER.sub("", unit):
        raise InputError(f"{shorten(unit)} is no unit for a rate of order {order:g}")
    return size
