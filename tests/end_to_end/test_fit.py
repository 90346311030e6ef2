"""`fit` finds the film or the size from which data were made, and says how far to trust it."""

import shutil
from pathlib import Path

import pytest
from helpers import ROOT, parse_csv, refusal, rows, run
from synthetic_data import line_scattering, write_table, write_two_port

FILM = ROOT / "inputs" / "fit_film.toml"
TRUE_FILM = {"penetration_depth": 220e-9, "normal_conductivity": 2.5e6, "critical_temperature": 88}
GUIDE = '[guide]\nstandard = "WR-28"\n[walls]\nall = "film"\n'
STRIPLINE = """
[walls]
all = "pec"
[guide]
width = "6 mm"
height = "1 mm"
fill = "board"
[[regions]]
name = "strip"
material = "pec"
x = ["2.7 mm", "{right} mm"]
y = ["0.45 mm", "0.55 mm"]
[materials.board]
model = "dielectric"
permittivity = {permittivity}
loss_tangent = {loss}
"""


# A capacitor couples a parallel resonator to a through line. Its Q is about 1e5.
NOTCH = """
network = [
  {{type = "capacitor", name = "coupler", capacitance = "{coupler} fF", from = "feed", to = "tip"}},
  {{type = "capacitor", capacitance = "1 pF", from = "tip", to = "ground"}},
  {{type = "inductor", name = "coil", inductance = "{coil} nH", from = "tip", to = "ground"}},
  {{type = "resistor", name = "loss", resistance = "{loss} kohm", from = "tip", to = "ground"}},
]
[circuit]
ports = ["feed", "feed"]
"""


def saved(name, text):
    Path(name).write_text(text, encoding="utf-8")
    return name


def true_guide():
    values = "".join(f"{key} = {value}\n" for key, value in TRUE_FILM.items())
    return saved("true.toml", GUIDE + '[materials.film]\nmodel = "two-fluid"\n' + values)


def assert_found(fitted, truth):
    for row, value in zip(fitted, truth, strict=True):
        assert row["status"] == "ok"
        assert abs(row["value"] - value) < 4 * row["standard_error"] + row["solver_error"]
        assert row["standard_error"] + row["solver_error"] < 0.02 * value


def test_a_film_is_found_alike_on_any_ranks_and_can_be_pasted():
    fitted = rows("fit", FILM, "-o", "film.toml", "--residuals", "left.csv")
    assert_found(fitted, TRUE_FILM.values())
    assert rows("fit", FILM, ranks=3) == fitted
    assert fitted[0]["correlation_film.critical_temperature"] == pytest.approx(0.675, abs=0.01)

    case = saved("case.toml", GUIDE + Path("film.toml").read_text(encoding="utf-8"))
    (again,) = rows("sweep", case, "--freq", "35GHz", "--temperature", "86K")
    alpha, beta = parse_csv(Path("left.csv").read_text(encoding="utf-8"))[-2:]
    assert alpha["fitted"] == pytest.approx(again["alpha_np_per_m"], rel=1e-6)
    assert beta["residual"] == pytest.approx(beta["measured"] - again["beta_rad_per_m"], abs=1e-6)


def test_one_temperature_cannot_fix_tc():
    exact = rows("sweep", true_guide(), "--temperature", "77K", "--points", "6")
    write_table("d.csv", exact, {"q_group": 0.01, "beta_rad_per_m": 2e-7}, 1, states_sigma=False)
    done = run("fit", FILM, "--data", "d.csv", "--format", "csv")
    assert "cannot tell" in done.stderr and "+4% in film.normal_conductivity" in done.stderr
    assert {(r["status"], r["standard_error"]) for r in parse_csv(done.stdout)} == {
        ("undetermined", None)
    }
    held = rows(
        "fit", "true.toml", "--data", "d.csv", "--free", "penetration_depth,normal_conductivity"
    )
    assert_found(held, [220e-9, 2.5e6])


def test_touchstone_files_at_several_temperatures():
    files = []
    for temperature in (50, 80, 86):
        name = f"at_{temperature}.s2p"
        options = ["--temperature", f"{temperature}K", "--points", "5", "--length", "1m"]
        run("sweep", true_guide(), *options, "-o", name)
        files.append(f'{{file = "{name}", temperature = "{temperature} K"}}')
    start = FILM.read_text(encoding="utf-8").replace('"data/film.csv"', f"[{', '.join(files)}]")
    fitted = rows("fit", saved("case.toml", start), "--length", "1m")
    assert [row["value"] for row in fitted] == pytest.approx(list(TRUE_FILM.values()), rel=1e-5)


def test_a_line_whose_phase_starts_turns_away():
    """Its mesh adapts to the strip, whose edge is free too."""
    true = saved("true.toml", STRIPLINE.format(right=3.3, permittivity=3.5, loss=4e-3))
    exact = rows("sweep", true, "--freq", "4GHz:6GHz:15", "--operator", "static")
    write_two_port("l.s2p", [(r["frequency_hz"], line_scattering(r, 0.3)) for r in exact], 3e-3, 1)
    start = saved("start.toml", STRIPLINE.format(right=3.4, permittivity=2.5, loss=1e-3))
    options = ["--data", "l.s2p", "--length", "300mm", "--operator", "static", "--plot", "l.svg"]
    options += ["--measured", "s11,s21"]
    fitted = rows("fit", start, "--free", "permittivity,loss_tangent,strip.right", *options)
    assert_found(fitted, [3.5, 4e-3, 3.3e-3])
    picture = Path("l.svg").read_text(encoding="utf-8")
    assert "S21 phase (deg)" in picture and "board.permittivity = 3." in picture


def test_a_resonator_from_its_s_parameters_or_its_q():
    """The start is thousands of widths from the measured resonance."""
    true = saved("true.toml", NOTCH.format(coupler=3, coil=1, loss=8000))
    start = saved("start.toml", NOTCH.format(coupler=2, coil=1.1, loss=3000))
    free = ["--free", "coupler.capacitance,coil.inductance,loss.resistance"]
    (found,) = [r for r in rows("circuit", true, "--freq", "4GHz:6GHz:3") if r["q_loaded"]]
    levels = {"resonant_frequency_hz": 1e-7, "q_loaded": 1e-3, "q_internal": 1e-3}
    write_table("q.csv", [{name: found[name] for name in levels}], levels, 1)
    assert_found(rows("fit", start, "--data", "q.csv", *free), [3e-15, 1e-9, 8e6])

    centre = found["resonant_frequency_hz"]
    exact = rows("circuit", true, "--freq", f"{centre - 2e5}:{centre + 2e5}:41")
    pairs = (11, 21, 12, 22)
    samples = [
        (r["frequency_hz"], [complex(r[f"s{k}_real"], r[f"s{k}_imag"]) for k in pairs])
        for r in exact
    ]
    write_two_port("s.s2p", samples, 3e-3, 1)
    assert_found(rows("fit", start, "--data", "s.s2p", *free), [3e-15, 1e-9, 8e6])


def test_a_circuit_is_searched_only_where_its_blocks_are_known_and_is_not_varied():
    saved("thru.s2p", "# GHz RI\n4.9 0 0 1 0 1 0 0 0\n5.1 0 0 1 0 1 0 0 0\n")
    block = '[{type = "touchstone", file = "thru.s2p", nodes = ["feed", "open"]},'
    text = NOTCH.format(coupler=3, coil=1, loss=8000).replace("[", block, 1)
    case = saved("case.toml", text + '[sweep]\nvary = "gone.length = 1 mm"')
    words = ["fit", case, "--data", saved("f.csv", "f0 (GHz)\n5\n"), "--free", "inductance"]
    assert rows(*words)[0]["value"] == pytest.approx(1.01018e-9, rel=1e-4, abs=0)
    assert "--guide: in a circuit this belongs to a section" in refusal(*words, "--guide", "WR-90")


def test_data_are_referred_to_the_fixed_impedances_in_their_comments():
    """30 ohm in series between ports of 50 and 75 ohm, as scikit-rf or a field solver writes it."""
    passed = 2 * (50 * 75) ** 0.5 / 155
    record = f" {55 / 155} 0 {passed} 0 {passed} 0 {5 / 155} 0\n! Port Impedance 50 0 75 0\n"
    data = saved("r.s2p", f"# GHz S RI R 50\n1{record}2{record}")
    resistor = '{type = "resistor", resistance = "20 ohm", from = "a", to = "b"}'
    case = saved("r.toml", f'network = [{resistor}]\ncircuit.ports = ["a", "b"]')
    (row,) = rows("fit", case, "--data", data, "--free", "resistance")
    assert row["value"] == pytest.approx(30)


def test_a_material_that_is_stretched_at_the_fitted_values_is_named():
    data = saved(
        "hot.csv", "frequency_hz,temperature_k,alpha_np_per_m\n35e9,95,0.9\n35e9,96,0.91\n"
    )
    chain = 'chain = [{section = "g", length = "1 m"}]\nsections.g.guide.standard = "WR-28"'
    waves = saved("s.csv", "frequency_hz,temperature_k,s21_db\n35e9,95,-3\n")
    for words in (
        [FILM, "--data", data, "--free", "normal_conductivity"],
        [saved("c.toml", chain), "--wall", "ybco", "--data", waves, "--free", "link1.length"],
    ):
        assert "above the critical temperature" in run("fit", *words).stderr


def test_a_fit_that_does_not_converge_exits_3():
    done = run("fit", FILM, "--max-evaluations", "8", "--format", "csv", status=3, ranks=2)
    assert "budget of 8" in done.stderr
    assert {row["status"] for row in parse_csv(done.stdout)} == {"unconverged"}
    saved("gain.csv", "T (K),alpha (Np/m),alpha sigma\n40,-1,0.01\n50,-1,0.01\n60,-1,0.01\n")
    options = ["--data", "gain.csv", "--freq", "35GHz", "--free", "normal_conductivity"]
    assert "did not converge" in run("fit", FILM, *options, status=3).stderr


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        (["--free", "film.penetration_dept"], "did you mean 'film.penetration_depth'"),
        (["--free", "width,guide.width"], "width is named twice"),
        (["--free", "film.exponent"], "give film.exponent one"),
        (["--measured", "q_group"], "unknown column of the data 'q_group'"),
        (["--data", "absent.csv"], "absent.csv"),
        (["--data", "cold.csv"], "cold.csv:2: the data have no frequency"),
        (["--data", "cold.csv", "--freq", "35GHz"], "cold.csv:2: the model has no inductance"),
        (["--data", "ghz.csv"], "ghz.csv:2: the frequency would be 6 Hz; did you mean 6 GHz?"),
        (["--data", "a.s3p"], "need its length"),
        (["--data", "a.s3p", "--length", "1m"], "are of a 3-port"),
        (["--data", "cold.csv", "-o", "cold.csv", "--force"], "is read by this fit"),
        (["-o", "a.csv", "--residuals", "./a.csv"], "is named twice"),
        (["-o", "fit.h5"], "must end in .csv"),
    ],
)
def test_refusals(options, cause):
    saved("cold.csv", "temperature_k,inductance (nH/m)\n4,400\n")
    saved("ghz.csv", "temperature_k,frequency_hz,alpha_np_per_m\n4,6,0.1\n")
    shutil.copy(ROOT / "inputs" / "validation" / "antsos_wilkinson.s3p", "a.s3p")
    assert cause in refusal("fit", FILM, *options, ranks=2 if "no inductance" in cause else 1)
