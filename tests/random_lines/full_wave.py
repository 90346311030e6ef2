"""The full-wave modes on edge elements, in the formulation that static.py describes."""

import ngsolve as ng
import numpy as np
from scipy.optimize import linear_sum_assignment
from scipy.sparse import coo_matrix
from scipy.sparse.csgraph import minimum_spanning_tree
from static import array, inverse, times


class FullWave:
    """The unknowns are (c, φ, ψ), and after them the potential of each signal."""

    def __init__(self, solver):
        self.solver = s = solver
        edges = ng.HCurl(s.mesh, order=s.order - 1, nograds=True, complex=True)
        self.vector, self.curl = s.samplers(edges, ng.curl, np.eye(2), ([1, 1],))
        space = edges * s.scalars * s.scalars
        (c, phi, psi), (c2, phi2, psi2) = space.TnT()
        e, e2 = c - ng.grad(phi), c2 - ng.grad(phi2)
        along = (c.Trace() - ng.grad(phi).Trace()) * (c2.Trace() - ng.grad(phi2).Trace())
        a_a, u_u = (c - ng.grad(psi)) * (c2 - ng.grad(psi2)), (phi - psi) * (phi2 - psi2)
        q = s.per_cell(s.polarization + s.screening)
        dx = ng.dx(bonus_intorder=2)
        self.a = s.assemble(
            space, (ng.curl(c) * ng.curl(c2) + q * e * e2) * dx, *s.on_sheets(along)
        )
        self.b = s.assemble(space, (a_a + q * u_u) * dx, *s.on_sheets(u_u))
        self.free = s.free(space, lambda r: r.pec)
        for edge in self.spanning_tree():
            self.free[edge] = False
        self.c, self.phi, self.psi = (slice(r.start, r.stop) for r in map(space.Range, range(3)))
        self.lifts = np.zeros((len(s.section.signals), space.ndof))
        self.a_lifts = []
        for lift, signal in zip(self.lifts, s.section.signals):
            lift[self.phi] = one = s.indicator(signal)
            lift[self.psi] = one * signal.pec
            self.free[self.phi.start + int(one.argmax())] = False
            function = ng.GridFunction(s.scalars)
            array(function.vec)[:] = one
            charge = -s.per_cell(s.polarization * s.insulates) * ng.grad(function) * e2 * dx
            self.a_lifts.append(array(ng.LinearForm(charge).Assemble().vec).copy())

    def spanning_tree(self):
        """Edges on which c is zero: first within conductors, and then the shortest."""
        s = self.solver
        ends = np.array([[vertex.nr for vertex in edge.vertices] for edge in s.mesh.edges])
        middle = s.vertices[:, ends].mean(axis=2)
        box = np.array(s.section.box)[:, None]
        rank = np.where(((middle == 0) | (middle == box)).any(axis=0), 0, 2)
        for region in s.section.regions:
            if region.conducts:
                rank = np.minimum(rank, np.where(region.holds(*middle), not region.pec, 2))
        length = abs(np.diff(s.vertices[:, ends], axis=2)).sum(axis=(0, 2))
        order = np.lexsort((length, rank))
        graph = coo_matrix((np.arange(len(order)) + 1.0, ends[order].T), shape=(s.mesh.nv,) * 2)
        return order[minimum_spanning_tree(graph).data.astype(int) - 1].tolist()

    def shift_and_invert(self, shift):
        """The map x → (A − shift B)⁻¹ B x, and the solutions with 1 V on each signal in turn."""
        matrix = self.a.CreateMatrix()
        array(matrix.AsVector())[:] = array(self.a.AsVector()) - shift * array(self.b.AsVector())
        solve, count = inverse(matrix, self.free), len(self.lifts)
        border = self.a_lifts - shift * np.array([times(self.b, lift) for lift in self.lifts])
        driven = np.array([-solve(column) for column in border])
        corner = border @ (self.lifts + driven).T

        def apply(x):
            load = times(self.b, x[:-count] + x[-count:] @ self.lifts)
            volts = np.linalg.solve(corner, (self.lifts + driven) @ load)
            return np.concatenate([solve(load) + volts @ driven, volts])

        return apply, np.hstack([driven, np.eye(count)])

    def fields(self, x):
        s, count = self.solver, len(self.lifts)
        lift = x[-count:] @ self.lifts
        (phi, slope), (volts, drop) = s.sample(x[self.phi]), s.sample(lift[self.phi])
        psi, turn = s.sample(x[self.psi] + lift[self.psi])
        vector, curl = self.vector(x[self.c]), self.curl(x[self.c])
        return [*(vector - slope - drop * s.open), *(vector - turn), phi + volts - psi, curl]

    def near(self, shift, like):
        """Block Arnoldi for the modes that are most like some given fields."""
        apply, start = self.shift_and_invert(shift)
        count = len(start)
        basis, images = np.linalg.qr(start.T)[0].T, np.empty((0, start.shape[1]))
        while True:
            images = np.vstack([images, [apply(x) for x in basis[-count:]]])
            values, vectors = np.linalg.eig(basis.conj() @ images.T)
            found = vectors.T @ images / values[:, None]
            residuals = np.linalg.norm(found - vectors.T @ basis, axis=1)
            last = len(basis) >= 30 + 10 * count
            settled = np.flatnonzero(residuals < (1e-3 if last else 1e-7))
            if len(settled) >= len(like):
                modes = np.array([self.fields(found[k]) for k in settled])
                likeness = self.solver.overlaps(modes, like)
                best = np.argsort(-likeness)[: len(like)]
                if last or likeness[best].min() > 0.5:
                    return *self.solver.ritz(modes[best], static=False), likeness[best].min()
            if last:
                raise ArithmeticError("the full-wave modes did not converge")
            block = images[-count:]
            for _ in range(2):
                block = np.linalg.qr((block - (block @ basis.conj().T) @ basis).T)[0].T
            basis = np.vstack([basis, block])

    def modes(self, guesses, static_modes):
        """γ² and fields in the order of the static modes, and their least likeness to those."""
        squares, modes, likeness = np.array(guesses), np.empty_like(static_modes), 1
        waiting = np.arange(len(guesses))
        while len(waiting):
            close = abs(squares[waiting] / squares[waiting[0]] - 1) < 0.4
            group, waiting = waiting[close], waiting[~close]
            like = static_modes[group]
            values, fields, least = self.near(1.01 * squares[group].mean(), like)
            pairs = [self.solver.overlaps(fields, mode[None]) for mode in like]
            order = linear_sum_assignment(pairs, maximize=True)[1]
            squares[group], modes[group] = values[order], fields[order]
            likeness = min(likeness, least)
        return squares, modes, likeness
