"""NGSolve on the two scalar problems of a small line, as a script tuned for speed.

Both are real and positive definite, and the small losses follow by perturbation. Each has a mesh
of its own, since H does not see thin dielectrics. The cells' interiors are condensed out. A further
geometry moves the points of the same mesh, and keeps the ordering and the symbolic factorization.
"""

import math

import ngsolve as ng
import numpy as np

from series import LIGHT_SPEED, MU0
from with_ngsolve import netgen_mesh

VERSION = ng.__version__
EPS0 = 1 / (MU0 * LIGHT_SPEED**2)
FILM = "material1"


def values_of(vector):
    return vector.FV().NumPy()


class ScalarProblem:
    """A mesh that follows the line's edges, and a symmetric form to solve on it."""

    def __init__(self, line, setting, with_dielectrics):
        self.with_dielectrics = with_dielectrics
        section = line.section(with_dielectrics)
        self.mesh = netgen_mesh(section, setting)
        self.points = self.mesh.ngmesh.Coordinates()
        self.first_x, self.first_edges = self.points[:, 0].copy(), section.lines()[0]
        self.space = ng.H1(self.mesh, order=setting.order, dirichlet="electric")
        self.free = self.space.FreeDofs(coupling=True)
        self.field = ng.GridFunction(self.space)
        self.load, self.product = (self.field.vec.CreateVector() for _ in range(2))
        self.inverse = None
        # For each signal, the function that is 1 on it and 0 a cell away.
        self.ones = np.zeros((len(line.signals), self.space.ndof))
        for one, box in zip(self.ones, line.signals.values(), strict=True):
            one[: self.mesh.nv] = box.holds(*self.points[:, :2].T)

    def form(self, integrand, condense=False):
        return ng.BilinearForm(integrand, symmetric=True, condense=condense)

    def move_to(self, line):
        edges = line.section(self.with_dielectrics).lines()[0]
        self.points[:, 0] = np.interp(self.first_x, self.first_edges, edges)

    def factor(self, form):
        form.Assemble()
        if self.inverse is None:
            self.inverse = form.mat.Inverse(self.free, inverse="sparsecholesky")
        else:
            self.inverse.Update()

    def times(self, matrix, rows):
        products = np.empty_like(rows)
        for row, product in zip(rows, products, strict=True):
            values_of(self.load)[:] = row
            matrix.Mult(self.load, self.product)
            product[:] = values_of(self.product)
        return products


class Electric(ScalarProblem):
    """∇·(ε∇φ) = 0, with 1 V on one signal and 0 on the rest."""

    def __init__(self, line, setting):
        super().__init__(line, setting, with_dielectrics=True)
        mesh, (u, v) = self.mesh, self.space.TnT()
        self.free &= ~self.space.GetDofs(mesh.Materials(FILM))
        self.layers = {f"material{n}": layer for n, layer in enumerate(line.dielectrics, start=2)}
        permittivity = mesh.MaterialCF({k: d.permittivity for k, d in self.layers.items()}, 1)
        outside = ng.dx(definedon=~mesh.Materials(FILM))
        self.stiffness = self.form(permittivity * ng.grad(u) * ng.grad(v) * outside, condense=True)
        lossy = mesh.MaterialCF(
            {k: d.permittivity * d.loss_tangent for k, d in self.layers.items()}
        )
        self.loss = self.form(lossy * ng.grad(u) * ng.grad(v) * ng.dx("|".join(self.layers)))
        self.energy = permittivity * ng.grad(self.field) * ng.grad(self.field)

    def solve(self):
        """C over ε0. It leaves the potentials in `potentials`."""
        self.factor(self.stiffness)
        on_edges = self.ones - self.times(self.inverse, self.times(self.stiffness.mat, self.ones))
        self.potentials = on_edges + self.times(self.stiffness.harmonic_extension, on_edges)
        return on_edges @ self.times(self.stiffness.mat, on_edges).T

    def conductance(self):
        """G over ωε0."""
        return self.potentials @ self.times(self.loss.Assemble().mat, self.potentials).T

    def participations(self):
        values_of(self.field.vec)[:] = self.potentials[0]
        order = 2 * self.space.globalorder
        energies = np.array(ng.Integrate(self.energy, self.mesh, order=order, region_wise=True))
        shares = dict(zip(self.mesh.GetMaterials(), energies / energies.sum(), strict=True))
        return {f"participation_{d.name}": shares[k] for k, d in self.layers.items()}


class Magnetic(ScalarProblem):
    """(K + M) a = M·1 for each signal, where M is the film's mass over λ²."""

    def __init__(self, line, setting):
        super().__init__(line, setting, with_dielectrics=False)
        u, v = self.space.TnT()
        screening = -2 * math.pi * line.frequency * MU0 * line.conductivity.imag * line.width**2
        in_film = screening * u * v * ng.dx(FILM)
        self.mass = self.form(in_film)
        self.whole = self.form(ng.grad(u) * ng.grad(v) * ng.dx + in_film, condense=True)

    def solve(self):
        """L over μ0, and its kinetic part."""
        whole = self.whole
        self.factor(whole)
        loads = self.times(self.mass.Assemble().mat, self.ones)
        on_edges = self.times(
            self.inverse, loads + self.times(whole.harmonic_extension_trans, loads)
        )
        potentials = on_edges + self.times(whole.harmonic_extension, on_edges)
        potentials += self.times(whole.inner_solve, loads)
        drives = self.ones - potentials  # the current density is the screening times this
        inductance = np.linalg.inv(loads @ drives.T)
        return inductance, inductance @ drives @ self.times(self.mass.mat, drives).T @ inductance


class Solver:
    def __init__(self, line, electric_setting, magnetic_setting):
        self.problems = Electric(line, electric_setting), Magnetic(line, magnetic_setting)
        self.unknowns = sum(problem.space.ndof for problem in self.problems)

    def move_to(self, line):
        for problem in self.problems:
            problem.move_to(line)

    def rows(self, line):
        """Under the names of cryoguide's columns: a single line's row, or one for each pair."""
        electric, magnetic = self.problems
        halves = 2 if line.is_half else 1
        capacitance = EPS0 * halves * electric.solve()
        inductance, kinetic = (MU0 / halves * part for part in magnetic.solve())
        matrices = {"inductance_h_per_m": inductance, "capacitance_f_per_m": capacitance}
        if len(line.signals) == 1:
            row = {name: matrix.item() for name, matrix in matrices.items()}
            impedance = math.sqrt((inductance / capacitance).item())
            return [{**row, "z_pv_ohm": impedance, **electric.participations()}]
        omega = 2 * math.pi * line.frequency
        loss_tangent = -line.conductivity.real / line.conductivity.imag
        matrices["resistance_ohm_per_m"] = omega * loss_tangent * kinetic
        matrices["conductance_s_per_m"] = omega * EPS0 * halves * electric.conductance()
        return [
            {"row": first, "column": second, **{name: m[i, j] for name, m in matrices.items()}}
            for i, first in enumerate(line.signals)
            for j, second in enumerate(line.signals)
        ]
