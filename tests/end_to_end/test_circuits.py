"""`circuit`: networks against closed forms, chains, resonances, and each kind of output."""

import json
import math
from pathlib import Path

import h5py
import numpy as np
import pytest
from helpers import ROOT, parse_csv, refusal, rows, run

LIGHT = 299792458.0
ETA = 1.25663706212e-6 * LIGHT
CIRCUITS = ROOT / "inputs" / "circuits"
# Plates between magnetic walls: a line whose impedance and velocity are exact.
PLATES = """
[materials.filling]
model = "dielectric"
permittivity = 4
loss_tangent = {loss}
[sections.plates]
guide = {{ width = "3 mm", height = "2 mm", fill = "filling" }}
walls = {{ left = "pmc", right = "pmc", top = "pmc" }}
regions = [{{ material = "pec", x = ["0 mm", "3 mm"], y = ["1 mm", "2 mm"] }}]
"""
PLUG = """
materials.plug = { model = "dielectric", permittivity = 2.25 }
sections.guide.guide = { standard = "WR-90" }
sections.filled.guide = { standard = "WR-90", fill = "plug" }
chain = [{ section = "guide" }, { name = "plug", section = "filled", length = "12 mm" },
  { section = "guide" }]
"""


def save(text):
    Path("case.toml").write_text(text, encoding="utf-8")
    return "case.toml"


def network(ports, *elements, sections=""):
    tables = (
        "[[network]]\n" + "".join(f"{key} = {json.dumps(value)}\n" for key, value in each.items())
        for each in elements
    )
    return save(f"{sections}\n[circuit]\nports = {json.dumps(list(ports))}\n{''.join(tables)}")


def part(kind, start, end, **keys):
    return {"type": kind, "from": start, "to": end, **keys}


def line(start, end, length, section="plates"):
    return part("line", start, end, section=section, length=f"{length} m")


def s_of(row, name):
    return complex(row[f"{name}_real"], row[f"{name}_imag"])


def plates_line(frequency, loss=0.0):
    """γ and Z0."""
    index = np.sqrt(4 * (1 - 1j * loss))
    return 2j * np.pi * frequency / LIGHT * index, ETA / 3 / index


def through(gamma_length, impedance):
    """S11 and S21 of a line, with its impedance over the ports'."""
    reflection, decay = (impedance - 1) / (impedance + 1), np.exp(-gamma_length)
    echo = 1 - (reflection * decay) ** 2
    return reflection * (1 - decay**2) / echo, decay * (1 - reflection**2) / echo


def tank(resistance="1e9 ohm", coupling="0.05 fF"):
    """A parallel resonator at 5.03 GHz that hangs from a through line."""
    return network(
        "aa",
        part("capacitor", "a", "b", capacitance=coupling, name="coupler"),
        part("capacitor", "b", "GND", capacitance="1 pF"),
        part("inductor", "b", "0", inductance="1 nH"),
        part("resistor", "b", "ground", resistance=resistance),
    )


def test_lumped_elements_shorts_and_opens_at_any_reference():
    case = network(
        ["in", "out"],
        part("resistor", "in", "m", resistance="20 ohm"),
        part("short", "m", "n"),
        part("short", "n", "m"),  # a loop of shorts is singular in nodal analysis
        part("inductor", "n", "out", inductance="3 nH"),
        part("capacitor", "out", "ground", capacitance="1 pF"),
        part("capacitor", "out", "open", capacitance="1 pF"),
    )

    def passed(f):
        z, y = (20 + 2j * np.pi * f * 3e-9) / 75, 2j * np.pi * f * 1e-12 * 75
        return 2 / (2 + z + y + z * y)

    for row in rows("circuit", case, "--freq", "1MHz,2GHz,30GHz", "--reference", "75ohm"):
        f = row["frequency_hz"]
        assert s_of(row, "s21") == pytest.approx(passed(f), abs=1e-12)
        assert row["s21_db"] == pytest.approx(20 * np.log10(abs(passed(f))))
        delay = -np.angle(passed(f + 1e3) / passed(f - 1e3)) / (4e3 * np.pi)
        assert row["s21_group_delay_s"] == pytest.approx(delay, rel=1e-4)
        assert row["passivity_margin"] > -1e-12 and row["reciprocity_error"] < 1e-12


@pytest.mark.parametrize(("length", "loss"), [(LIGHT / 4e9, 0.0), (0.0, 0.0), (200.0, 0.02)])
def test_a_line_is_exact_at_half_waves_and_when_long_and_lossy(length, loss):
    case = network("ab", line("a", "b", length), sections=PLATES.format(loss=loss))
    for row in rows("circuit", case, "--freq", "1GHz,1.37GHz,2GHz"):
        gamma, impedance = plates_line(row["frequency_hz"], loss)
        reflected, passed = through(gamma * length, impedance / 50)
        assert abs(s_of(row, "s11") - reflected) <= row["s11_error"] < 1e-3
        assert s_of(row, "s21") == pytest.approx(passed, rel=1e-5, abs=0)
        assert row["status"] == "ok"


def test_a_ring_resonates_where_its_even_and_odd_halves_do():
    gaps = [part("capacitor", port, node, capacitance="2 fF") for port, node in ("1a", "2b")]
    case = network("12", *gaps, *[line("a", "b", 0.03)] * 2, sections=PLATES.format(loss=1e-5))
    found = rows("circuit", case, "--freq", "2GHz:6GHz:5", "--resonances")
    assert len(found) == 2
    for order, row in enumerate(found, 1):
        omega = 2 * np.pi * row["resonant_frequency_hz"]
        gamma, impedance = plates_line(order * LIGHT / 0.12)
        capacitance = (0.06 * gamma / (2j * np.pi * order * LIGHT / 0.12 * impedance)).real / 2
        loaded = order * LIGHT / 0.12 * (1 - 2e-15 / capacitance)
        assert row["resonant_frequency_hz"] == pytest.approx(loaded, rel=1e-5)
        assert row["q_internal"] == pytest.approx(1e5, rel=3e-3)
        assert row["q_coupling"] == pytest.approx(capacitance / (100 * omega * 4e-30), rel=5e-3)


def test_coupled_lines_follow_their_even_and_odd_modes_with_dispersion():
    section = (ROOT / "inputs" / "coupled_microstrip.toml").read_text().split("[line]")[1]
    section = section.split("[sweep]")[0]
    even, odd = rows("sweep", save("[line]" + section), "--freq", "15GHz")
    pair = line(["a", "b"], ["c", "d"], 0.004, "pair")
    case = network("abcd", pair, sections="[sections.pair.line]" + section)
    (row,) = rows("circuit", case, "--freq", "15GHz")
    halves = [
        np.array(
            through(
                0.004 * complex(mode["alpha_np_per_m"], mode["beta_rad_per_m"]),
                complex(mode["z0_real_ohm"], mode["z0_imag_ohm"]) / 50,
            )
        )
        / 2
        for mode in (even, odd)
    ]
    expected = [*(halves[0] + halves[1]), *(halves[0] - halves[1])]
    found = [s_of(row, name) for name in ("s11", "s31", "s21", "s41")]
    np.testing.assert_allclose(found, expected, atol=3e-4)
    (static,) = rows("circuit", case, "--freq", "15GHz", "--operator", "static", status=3)
    assert 0.02 < abs(s_of(static, "s31") - found[1]) < static["s31_error"]


def test_a_meander_is_what_its_matrices_give():
    skrf = pytest.importorskip("skrf")
    text = (CIRCUITS / "meander.toml").read_text()
    section = save(text.split("[sections.arms]")[1].split("[circuit]")[0])
    run("matrices", section, "--freq", "3GHz", "--length", "20mm", "-o", "arms.s8p", "--quiet")
    joined = skrf.Network("arms.s8p")
    for first, second in ((6, 7), (4, 5), (1, 2)):
        joined = skrf.network.innerconnect(joined, first, second)
    (row,) = rows("circuit", CIRCUITS / "meander.toml", "--freq", "3GHz", "--tolerance", 1e-4)
    assert abs(s_of(row, "s21") - joined.s[0, 1, 0]) < row["s21_error"] < 1e-3


def test_a_q_of_ten_million_is_found_between_two_frequencies():
    found = rows("circuit", tank(), "--freq", "1GHz:9GHz:2")
    (peak,) = [row for row in found if row["q_loaded"]]
    capacitance = 1e-12 + 5e-17
    omega = 1 / math.sqrt(1e-9 * capacitance)
    internal, coupling = omega * capacitance * 1e9, capacitance / (25 * omega * 5e-17**2)
    assert peak["resonant_frequency_hz"] == pytest.approx(omega / (2 * math.pi), rel=1e-10)
    assert (peak["q_internal"], peak["q_coupling"]) == pytest.approx((internal, coupling), rel=1e-4)
    assert peak["s21_magnitude"] == pytest.approx(coupling / (internal + coupling), rel=1e-4)
    assert peak["s21_group_delay_s"] == pytest.approx(
        2 / omega * (peak["q_loaded"] - internal), rel=1e-3
    )
    assert [row["frequency_hz"] for row in found if row["sampling"] == "asked"] == [1e9, 9e9]
    assert sorted(found, key=lambda row: row["frequency_hz"]) == found
    assert sum(abs(row["s11_magnitude"]) > peak["s11_magnitude"] / 2 for row in found) > 10
    assert len(rows("circuit", "case.toml", "--freq", "1GHz:9GHz:2", "--no-resonances")) == 2


def test_a_resonance_that_the_frequencies_show_adds_no_row():
    found = rows("circuit", tank("1 kohm", "0.2 pF"), "--freq", "4GHz:5GHz:41")
    (noted,) = [row for row in found if row["q_loaded"]]
    assert len(found) == 41
    assert abs(noted["resonant_frequency_hz"] - noted["frequency_hz"]) <= 12.5e6


def test_stated_errors_hold_across_a_resonance_narrower_than_its_shift():
    case = CIRCUITS / "notch_resonator.toml"
    band = ["--freq", "5.9GHz:6.1GHz:2", "--resonances"]
    (usual,) = rows("circuit", case, *band)
    (fine,) = rows("circuit", case, *band, "--tolerance", "2e-4")
    centre = fine["resonant_frequency_hz"]
    assert abs(usual["resonant_frequency_hz"] / centre - 1) < usual["resonant_frequency_error"]
    assert abs(usual["q_internal"] / fine["q_internal"] - 1) < usual["q_error"]
    near = ["--freq", f"{centre - 5e5}:{centre + 5e5}:101", "--no-resonances"]
    for row, true in zip(
        rows("circuit", case, *near), rows("circuit", case, *near, "--tolerance", "2e-4")
    ):
        assert abs(s_of(row, "s21") - s_of(true, "s21")) < row["s21_error"]


def test_a_chain_is_fitted_over_its_band_and_varied_by_name():
    found = rows("circuit", save(PLUG), "--vary", "plug.length=12mm,90mm", "--no-resonances")
    assert len(found) == 2 * 201
    for row in found:
        k0 = 2 * np.pi * row["frequency_hz"] / LIGHT
        empty, filled = (np.sqrt(e * k0**2 - (np.pi / 0.02286) ** 2) for e in (1, 2.25))
        passed = through(1j * filled * row["parameter"], empty / filled)[1]
        assert abs(s_of(row, "s21") - passed) < row["s21_error"] < 1e-3
        assert row["port1_beta_rad_per_m"] == pytest.approx(empty, rel=1e-5)


def test_a_port_below_cutoff_is_evanescent():
    found = rows("circuit", save(PLUG), "--freq", "6GHz:7GHz:11", "--no-resonances")
    assert [row["status"] for row in found] == ["evanescent"] * 6 + ["ok"] * 5


def test_a_chain_block_is_the_chain_and_an_open_end_lengthens_its_line():
    sections = (CIRCUITS / "gap_resonator.toml").read_text().split("[circuit]")[0]
    gap = network("ab", part("chain", "a", "b", chain="gap"), sections=sections)
    (block,) = rows("circuit", gap, "--freq", "5GHz")
    links = "".join(
        f"[[chain]]\nsection = '{name}'\nlength = '{length} mm'\n"
        for name, length in (("strip", 0), ("empty", 0.2), ("strip", 0))
    )
    alone = save(sections.split("[chains]")[0] + links)
    (whole,) = rows("circuit", alone, "--freq", "5GHz", "--reference", "50ohm")
    assert s_of(block, "s21") == pytest.approx(s_of(whole, "s21"), abs=1e-8)
    end = network("a", {"type": "chain", "chain": "open_end", "from": "a"}, sections=sections)
    (row,) = rows("circuit", end, "--freq", "5GHz")
    # The edge of a wide strip between planes 1 mm apart reaches ln(2)/π mm further (Altschuler and
    # Oliner 1960). A strip as narrow as this one has less.
    longer = -math.radians(row["s11_degrees"]) / (2 * 2 * math.pi * 5e9 / LIGHT * 2.2**0.5)
    assert 0.6 < longer / (1e-3 * math.log(2) / math.pi) < 1


def test_a_narrow_resonance_through_blocks_has_a_small_error_in_q():
    (row,) = rows("circuit", CIRCUITS / "gap_resonator.toml", "--resonances")
    assert row["q_internal"] == pytest.approx(1 / 9e-4, rel=2e-3)  # the loss tangent alone
    assert row["q_error"] < 0.05


def test_touchstone_reads_back_in_scikit_rf_and_as_a_block():
    skrf = pytest.importorskip("skrf")
    arms = [part("inductor", port, "m", inductance=f"{n + 1} nH") for n, port in enumerate("abc")]
    options = ["--freq", "1GHz:3GHz:41", "--reference", "30ohm"]
    tee = rows("circuit", network("abc", *arms), *options, "-o", "tee.s3p")
    read = skrf.Network("tee.s3p")
    assert (read.z0 == 30).all()
    assert list(read.s[:, 2, 0]) == [s_of(row, "s31") for row in tee]
    options = ["--freq", "1.111GHz,2.9GHz"]
    exact = rows("circuit", network("ab", *arms[:2], arms[2] | {"from": "ground"}), *options)
    block = {"type": "touchstone", "file": "tee.s3p", "nodes": ["a", "b", "ground"]}
    for row, true in zip(rows("circuit", network("ab", block), *options, ranks=2), exact):
        assert abs(s_of(row, "s21") - s_of(true, "s21")) < row["s21_error"] < 1e-3
    assert "leaves out 4 GHz" in refusal("circuit", "case.toml", "--freq", "4GHz")


def test_gain_and_one_way_blocks_are_kept_and_named():
    Path("amplifier.s2p").write_text("# GHz S MA R 50\n1 0 0 3 0 0.1 0 0 0\n2 0 0 3 0 0.1 0 0 0\n")
    block = {"type": "touchstone", "file": "amplifier.s2p", "nodes": ["a", "b"]}
    done = run("circuit", network("ab", block), "--freq", "1.5GHz", "--format", "touchstone")
    assert "not passive" in done.stderr and "not reciprocal" in done.stderr
    numbers = [float(word) for word in done.stdout.splitlines()[-1].split()]
    assert numbers == pytest.approx([1.5e9, 0, 0, 3, 0, 0.1, 0, 0, 0], abs=1e-12)


def test_ranks_shards_and_export_give_the_rows_of_one_run():
    words = [
        "circuit",
        tank(),
        "--freq",
        "4GHz:6GHz:5",
        "--vary",
        "coupler.capacitance=1fF,2fF,3fF",
    ]
    whole = run(*words, "--format", "csv", "-o", "whole.h5").stdout
    assert run(*words, "--format", "csv", ranks=2).stdout == whole
    for k in range(4):
        run(*words, "--shard", f"{k}/4", "-o", f"{k}.h5", "--quiet")
    assert run("merge", "2.h5", "0.h5", "3.h5", "1.h5", "--format", "csv").stdout == whole
    assert run("export", "whole.h5", "--format", "csv").stdout == whole
    listed = rows("export", "whole.h5", "--resonances")
    assert [row["parameter"] for row in listed] == [1e-15, 2e-15, 3e-15]
    run("export", "whole.h5", "--parameter", "2fF", "-o", "one.s2p")
    with h5py.File("whole.h5") as file:
        assert len(file["results/s21_db"]) == len(parse_csv(whole))
        assert run("circuit", save(file.attrs["case"]), "--format", "csv").stdout == whole


def test_temperature_materials_and_dimensions_vary():
    case = CIRCUITS / "notch_resonator.toml"
    options = ["--resonances", "--tolerance", "1e-2", "--freq", "5.5GHz:6.5GHz:2"]
    cold, warm = rows("circuit", case, *options, "--temperature", "2K,5K")
    assert warm["q_internal"] < cold["q_internal"] / 10
    assert warm["resonant_frequency_hz"] < cold["resonant_frequency_hz"]
    case = network("ab", line("a", "b", 0.01), sections=PLATES.format(loss=0))
    varied = [
        "--vary",
        "permittivity=1,9",
        "--vary",
        "sections.plates.regions.region1.bottom=1mm,1.5mm",
    ]
    for row in rows("circuit", case, "--freq", "1GHz", *varied):
        index = row["parameter"] ** 0.5
        impedance = ETA * row["parameter2"] / 3e-3 / index
        passed = through(2j * np.pi * 1e7 / LIGHT * index, impedance / 50)[1]
        assert s_of(row, "s21") == pytest.approx(passed, abs=1e-6)


def test_a_stretched_model_and_a_search_that_is_not_made_are_named():
    case = save(PLUG + 'materials.poor = { model = "conductor", conductivity = "1 S/m" }')
    options = ["--wall", "poor", "--freq", "9GHz,10GHz", "--resonances", "--dry-run"]
    warnings = run("circuit", case, *options).stderr
    assert "only roughly modelled" in warnings and "no resonance is looked for" in warnings


RESISTOR = part("resistor", "a", "b", resistance="1 ohm")


@pytest.mark.parametrize(
    ("ports", "element", "cause"),
    [
        ("ac", RESISTOR, "unknown node 'c'"),
        ("a", RESISTOR, "nothing else is joined to the node 'b'"),
        (["a", "ground"], RESISTOR | {"to": "ground"}, "cannot be at 'ground'"),
        ("ab", RESISTOR | {"type": "resistr"}, "did you mean 'resistor'"),
        ("ab", RESISTOR | {"resistance": "-1 ohm"}, "network.resistance"),
        ("ab", part("capacitor", "a", "b", capacitance=2), "did you mean 2 pF"),
        ("ab", line("a", "b", 0.1, "plate"), "did you mean 'plates'"),
        ("ab", line(["a", "open"], ["b", "open"], 0.1), "one node for each conductor"),
        ("ab", line("a", "b", 0.1, "hollow"), "join hollow guides in a [[chain]]"),
        ("ab", part("chain", "a", "b", chain="gap"), "defines no chain"),
        ("ab", {"type": "touchstone", "file": "none.s2p", "nodes": ["a", "b"]}, "none.s2p"),
    ],
)
def test_a_fault_in_a_network_is_named_with_its_line(ports, element, cause):
    sections = PLATES.format(loss=0) + "[sections.hollow.guide]\nstandard = 'WR-90'\n"
    message = refusal("circuit", network(ports, element, sections=sections), "--freq", "1GHz")
    assert cause in message and "case.toml:" in message


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("sweep case.toml", "use 'cryoguide circuit'"),
        ("circuit empty.toml", "describes no circuit"),
        ("circuit case.toml --reference 50ohm", "needs a single line"),
        ("circuit case.toml -o plug.s3p", "must end in .s2p"),
        ("circuit case.toml --vary length=1mm,2mm", "is ambiguous"),
        ("circuit case.toml --vary plug.length=1mm,2mm -o plug.s2p", "one circuit"),
        ("circuit case.toml --vary plug.length=1mm:2mm:10000", "the limit is"),
    ],
)
def test_a_request_that_does_not_suit_a_chain_is_refused(words, cause):
    save(PLUG)
    Path("empty.toml").touch()
    assert cause in refusal(*words.split())
