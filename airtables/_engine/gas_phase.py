"""The gas phase of solved states by itself, for sound and transport."""

from collections.abc import Mapping

import numpy as np

from .._constants import GAS_CONSTANT
from .._equilibrium.chemistry import Chemistry
from .._errors import InputError, listing
from .._species.records import Species
from .._thermo.samples import Samples
from .._thermo.standard_states import molar_properties
from .._thermo.tabulate import tabulate
from .._variables import Fields, Floats

# What this needs from the equilibrium solver, besides the samples.
GAS_PHASE_INPUTS = (
    "condensed_fraction",
    "molar_mass",
    "cp_eq",
    "cp_frozen",
    "cv_frozen",
    "a_frozen",
)
_DUSTY = 1e-6  # the condensed mass fraction from which sound depends on the particles


class GasPhase:
    """Separates the gas from the condensed phases beside it.

    `species` are those of `whole`, the chemistry with its condensed phases.
    """

    def __init__(self, species: Mapping[str, Species], whole: Chemistry) -> None:
        self.species = {name: record for name, record in species.items() if not record.condensed}
        self._others = {name: record for name, record in species.items() if record.condensed}
        is_gas = np.array([not record.condensed for record in species.values()])
        self._columns = whole.position[~is_gas]
        self.chemistry = whole._replace(
            thermo=tabulate(list(self.species.values())),
            formulas=whole.formulas[: len(species)][is_gas],
            position=whole.position[is_gas],
        )

    def require_clear(self, samples: Samples, solved: Fields) -> None:
        if (dusty := solved["condensed_fraction"].ravel() > _DUSTY).any():
            at = dusty.argmax()
            present = np.array(list(self._others))[samples.X[at, self._columns] > 0].tolist()
            raise InputError(
                f"at p = {samples.p[at]:.6g} Pa, T = {samples.T[at]:.6g} K the gas contains "
                f"{listing(present)}; its spectrum would depend on the particles' size"
            )

    def alone(self, samples: Samples, solved: Fields) -> tuple[Samples, Fields]:
        """The same states, per kg of gas, with the condensed phases taken away."""
        gas_moles = samples.X[:, samples.position].sum(axis=1)
        X = samples.X / gas_moles[:, None]
        masses = self.chemistry.thermo.species["molar_mass"]
        molar_mass = X[:, samples.position] @ masses
        whole_mass, cp_eq, cp, cv, a = (solved[name].ravel() for name in GAS_PHASE_INPUTS[1:])
        share = molar_mass / whole_mass
        held = (
            X[:, self._columns] * molar_properties(list(self._others.values()), samples.T).cp
        ).sum(1)
        gamma = (cp - held / whole_mass) / (cv - held / whole_mass)
        of_gas = {
            "molar_mass": molar_mass,
            "cp_frozen": (cp - held / whole_mass) / share,
            "cv_frozen": (cv - held / whole_mass) / share,
            "gamma_frozen": gamma,
            "a_frozen": a * np.sqrt(gamma * cv / cp / share),
        }
        if "X_slope" in solved:
            x = X[:, samples.position]
            slopes = np.zeros_like(X)
            if not self.chemistry.is_held:
                slopes[:, samples.position] = self._slopes(x, samples.T)
            reacting = GAS_CONSTANT / molar_mass * (X * slopes**2).sum(axis=1)
            is_mixed = held > 0
            of_gas["cp_eq"] = np.where(is_mixed, of_gas["cp_frozen"] + reacting, cp_eq)
            of_gas["X_slope"] = np.where(
                is_mixed[:, None], slopes, solved["X_slope"].reshape(X.shape)
            )
        return samples._replace(X=X, rho=samples.rho * share), solved | of_gas

    def _slopes(self, x: Floats, T: Floats) -> Floats:
        """d ln x / d ln T at constant p, for a gas that keeps its elements.

        It is h/RT + a.lambda, where lambda and the growth in moles leave the elements as they are.
        """
        formulas = self.chemistry.formulas
        size = self.chemistry.formulas.shape[1]
        h = molar_properties(list(self.species.values()), T).h / (GAS_CONSTANT * T[:, None])
        rows = np.column_stack([formulas, np.ones(len(formulas))])
        matrix = np.einsum("nj,ji,jk->nik", x, rows, rows, optimize=True)
        matrix[:, size, size] = 0.0
        solution = np.linalg.pinv(matrix, 1e-13, hermitian=True) @ ((x * h) @ rows)[..., None]
        return h - solution[:, :size, 0] @ formulas.T
