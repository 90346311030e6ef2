"""What a row's stated errors promise of each column, and the identities between columns."""

import math

SMALL_PART = 1e-3  # a smaller part of a whole has the absolute error of a part of this size
ALPHA, BETA = "alpha_np_per_m", "beta_rad_per_m"
R, L = "resistance_ohm_per_m", "inductance_h_per_m"
G, C = "conductance_s_per_m", "capacitance_f_per_m"
KINETIC, PEAK = "kinetic_inductance_h_per_m", "peak_current_density_a_per_m2"
Z0 = "z0_real_ohm", "z0_imag_ohm"
PEAKS = "peak_electric_field_v_per_m", "peak_magnetic_field_a_per_m", PEAK, "max_power_w"
ALPHA_PARTS = "alpha_wall_np_per_m", "alpha_dielectric_np_per_m"
IMPEDANCES = "z_pv_ohm", "z_pi_ohm", "z_vi_ohm", "wave_impedance_ohm"
OF_GAMMA = (ALPHA, BETA, "attenuation_db_per_m", "effective_permittivity", "q_beta")
OF_GAMMA += "phase_velocity_m_per_s", "group_velocity_m_per_s"
OF_CURRENT = "z_pi_ohm", "z_vi_ohm", *Z0, R, L, G, C, KINETIC
STATED = {
    **dict.fromkeys((ALPHA, "attenuation_db_per_m"), ("alpha_error",)),
    **dict.fromkeys((BETA, "phase_velocity_m_per_s"), ("beta_error",)),
    "effective_permittivity": ("beta_error", "beta_error"),
    "q_beta": ("alpha_error", "beta_error"),
    **dict.fromkeys((*IMPEDANCES, *Z0, L, C, "group_velocity_m_per_s"), ("impedance_error",)),
    **dict.fromkeys((R, G, KINETIC, *ALPHA_PARTS, "loss_share"), ("loss_error",)),
    PEAK: ("peak_error",),
}


def family(column):
    return "loss_share" if "loss_share_" in column else column


def is_loss(column):
    return STATED[family(column)][0] in ("alpha_error", "loss_error")


def gamma(row):
    return complex(row[ALPHA], row[BETA])


def degenerate(row, rows):
    """Whether another of the rows has the same γ², so that the modes have no unique basis."""
    return sum(abs((gamma(other) / gamma(row)) ** 2 - 1) < 1e-7 for other in rows) > 1


def scale(column, row):
    """The size that a column's relative error refers to."""
    whole = 0
    if column in (*Z0, R, G):
        impedance = math.hypot(row[Z0[0]], row[Z0[1]])
        if column in Z0:
            return impedance
        loss = row[R] / (2 * impedance) + row[G] * impedance / 2
        whole = 2 * loss * (impedance if column == R else 1 / impedance)
    elif column in ALPHA_PARTS:
        whole = row[ALPHA]
    elif column == KINETIC:
        whole = row[L]
    elif family(column) == "loss_share":
        whole = 1
    return max(abs(row[column]), SMALL_PART * abs(whole))


def stated(column, row):
    """The relative error that a row claims. Older programs have only `alpha_error` for losses."""
    return sum(row.get(name, row.get("alpha_error", 0)) for name in STATED[family(column)])


def used_errors(row, other):
    """For each error column, the largest share of the two rows' errors that a difference takes."""
    used = {}
    for name, value in other.items():
        stated = STATED.get(family(name), ())
        if not value or row.get(name) is None:
            continue
        if name in PEAKS:
            error, size = "peak_error", value
        elif name.startswith("participation_"):
            error, size = "energy_share_error", max(value, 1e-6)
        elif len(stated) == 1:
            error, size = stated[0], scale(name, other)
        else:
            continue
        if row.get(error) is not None and other.get(error) is not None:
            share = abs(row[name] - value) / size / (row[error] + other[error] or math.ulp(1))
            used[error] = max(used.get(error, 0), share)
    return used


def identities(row):
    """Yields a name, the relative defect, and what the stated errors allow of it."""
    if all(name in row for name in (R, L, G, C)):
        omega = 2 * math.pi * row["frequency_hz"]
        series, shunt = complex(row[R], omega * row[L]), complex(row[G], omega * row[C])
        allowed = 2 * (row[ALPHA] * stated(ALPHA, row) + abs(row[BETA]) * stated(BETA, row))
        allowed /= abs(gamma(row))
        for z, loss, store in (series, R, L), (shunt, G, C):
            allowed += (abs(z.real) * stated(loss, row) + abs(z.imag) * stated(store, row)) / abs(z)
        yield "(R + jωL)(G + jωC) = γ²", abs(series * shunt / gamma(row) ** 2 - 1), allowed
    shares = [value for name, value in row.items() if family(name) == "loss_share"]
    if shares and row[ALPHA] > 0:  # these cases have no loss in the fill
        yield "loss shares sum to 1", abs(sum(shares) - 1), stated("loss_share", row)
