"""The Python module, beside the program of the same build."""

import inspect
import os
import pickle
import re
import signal
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import h5py
import numpy as np
import pytest
from helpers import ENVIRONMENT, MODULE_FOLDER, MPIRUN, PROGRAM, ROOT, rows, run

sys.path.insert(0, str(MODULE_FOLDER))
if not list(MODULE_FOLDER.glob("cryoguide/_library*.so")):
    pytest.skip("the Python module is not built", allow_module_level=True)
import cryoguide  # noqa: E402

INPUTS = ROOT / "inputs"
WR90 = {"guide": "WR-90", "wall": "copper"}
WR90_WORDS = ("--guide", "WR-90", "--wall", "copper")


def assert_same(result, expected):
    """Every cell is that of the command's CSV, to the last bit."""
    assert result.columns == list(expected[0])
    for name in result:
        cells = [None if cell == "" or cell != cell else cell for cell in result[name].tolist()]
        assert cells == [row[name] for row in expected], name


def script(text, ranks=1):
    launcher = [*MPIRUN, "-n", str(ranks)] if ranks > 1 else []
    Path("script.py").write_text(inspect.cleandoc(text))
    return subprocess.Popen(
        [*launcher, sys.executable, "script.py"],
        env=ENVIRONMENT,
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        encoding="utf-8",
    )


def output_of(process):
    try:
        printed = process.communicate(timeout=120)[0]
    finally:
        process.terminate()
    assert process.returncode == 0
    return printed


def test_each_command_and_option_is_a_documented_function_and_keyword():
    commands = re.findall(r"^  (\w+)  ", run("--help").stdout, re.MULTILINE)
    assert "sweep" in commands
    for name in commands:
        function = getattr(cryoguide, name)
        options = re.findall(r"^  (?:-\w,)?--([\w-]+)", run(name, "--help").stdout, re.MULTILINE)
        for keyword in {option.replace("-", "_") for option in options} - {"help"}:
            assert keyword in inspect.signature(function).parameters
            assert f"\n    {keyword}\n" in function.__doc__


@pytest.mark.filterwarnings("ignore::cryoguide.SolverWarning")
@pytest.mark.parametrize(
    ("words", "arguments", "keywords"),
    [
        (
            "sweep --guide WR-90 --wall copper --freq 9GHz,10GHz --vary height=5mm,7mm",
            [],
            {**WR90, "freq": np.array([9e9, 10e9]), "vary": {"height": [5e-3, "7 mm"]}},
        ),
        (
            "sweep --guide WR-90 --wall copper --points 1 --target z_pv=400ohm --solve-for height",
            [],
            {**WR90, "points": np.int64(1), "target": {"z_pv": 400}, "solve_for": "height"},
        ),
        (
            "modes --guide WR-28 --modes 3 --no-symmetry",
            [],
            {"guide": "WR-28", "modes": 3, "no_symmetry": True},
        ),
        (
            "table --guide WR-90,WR-10 --temperature 77K",
            [],
            {"guide": ("WR-90", "WR-10"), "temperature": 77},
        ),
        ("matrices inputs/bus.toml", [Path("inputs/bus.toml")], {}),
        ("material ybco --temperature 60K", ["ybco"], {"temperature": 60, "format": "csv"}),
        (
            "circuit inputs/circuits/notch_resonator.toml",
            ["inputs/circuits/notch_resonator.toml"],
            {},
        ),
        ("fit inputs/fit_film.toml", ["inputs/fit_film.toml"], {}),
        ("list guides", ["guides"], {}),
        ("list materials", ["materials"], {}),
    ],
)
def test_numbers_equal_the_commands(words, arguments, keywords):
    Path("inputs").symlink_to(INPUTS)
    assert_same(getattr(cryoguide, words.split()[0])(*arguments, **keywords), rows(*words.split()))


def test_a_dict_is_a_case_file_and_keywords_override_it():
    name = 'the "slab" \\ é'
    case = {
        "temperature": None,
        "guide": {"width": np.float64(0.02), "height": "10 mm"},
        "walls": {"all": "gold"},
        "materials": {"glass": {"model": "dielectric", "permittivity": 4}},
        "regions": [{"name": name, "material": "glass", "x": np.array([0, 5e-3]), "y": (0, 0.01)}],
        "solver": {"symmetry": False},
    }
    result = cryoguide.sweep(case, freq="10GHz", wall="copper")
    Path("case.toml").write_text(cryoguide.sweep(case, freq="9GHz", dry_run=True).text, "utf-8")
    assert_same(result, rows("sweep", "case.toml", "--freq", "10GHz", "--wall", "copper"))
    assert 0 < result["participation_" + name][0] < 1


@pytest.mark.parametrize(
    ("case", "keywords", "message"),
    [
        (None, {**WR90, "wall": "coper"}, "did you mean 'copper'"),
        (None, {**WR90, "frq": 1e10}, "unknown option 'frq'; did you mean 'freq'"),
        (None, {**WR90, "near_index": "x"}, "^near_index: "),
        (None, {**WR90, "freq": 10}, "did you mean 10 GHz"),
        (None, {**WR90, "freq": [1e10, np.nan]}, "^freq: 'nan'"),
        (None, {**WR90, "freq": []}, "^freq: "),
        (None, {**WR90, "freq": 1j}, "^freq: expected a real number"),
        (None, {**WR90, "output": "a\0.h5"}, "^output: holds a null"),
        (None, {**WR90, "comm": 0}, "^comm: "),
        ({"guide": {"widht": 0.02}}, {}, "^case: guide.widht: unknown key"),
        ({"guide": {"width": object()}}, {}, "^guide.width: expected"),
        ("-absent.toml", {}, "absent.toml: No such file"),
    ],
)
def test_bad_input_is_a_value_error(case, keywords, message):
    with pytest.raises(ValueError, match=message):
        cryoguide.sweep(case, **keywords)


def test_a_missed_tolerance_warns_at_the_callers_line_and_prints_nothing(capfd):
    with pytest.warns(cryoguide.SolverWarning) as caught:
        result = cryoguide.sweep(**WR90, grid="6x4", order=2, tolerance=1e-9, output="coarse.h5")
    assert "missed their tolerance" in str(caught[-1].message)
    assert {warning.filename for warning in caught} == {__file__}
    assert not result.converged
    assert not cryoguide.load("coarse.h5").converged
    assert capfd.readouterr() == ("", "")


def test_results_survive_saving_pickling_and_merging():
    expected = rows("sweep", *WR90_WORDS, "--sweep", "direct")
    result = cryoguide.sweep(**WR90, sweep="direct")
    result.save("saved.h5")
    assert rows("export", "saved.h5") == expected
    with pytest.raises(ValueError, match="force=True"):
        result.save("saved.h5")
    assert_same(cryoguide.load("saved.h5"), expected)
    assert_same(cryoguide.export(pickle.loads(pickle.dumps(result))), expected)
    shards = [cryoguide.sweep(**WR90, sweep="direct", shard=f"{i}/2") for i in (1, 0)]
    merged = cryoguide.merge(shards)
    assert merged["beta_rad_per_m"] == pytest.approx(result["beta_rad_per_m"], rel=1e-9)


def test_fields_are_the_stored_ones_and_leave_no_file_behind(monkeypatch):
    Path("temporary").mkdir()
    monkeypatch.setattr(tempfile, "tempdir", str(Path("temporary").resolve()))
    run("fields", *WR90_WORDS, "-o", "te10.h5")
    with h5py.File("te10.h5") as stored:  # h5py and the module have the file open at once
        for result in (cryoguide.fields(**WR90), cryoguide.load("te10.h5")):
            assert (result.fields()["Ey"] == stored["fields/0/Ey"][()]).all()
            assert (result.fields(-1).x == stored["fields/0/x"][()]).all()
    assert not os.listdir("temporary")
    with pytest.raises(ValueError, match="no fields"):
        cryoguide.sweep(**WR90).fields()
    cryoguide.fields(**WR90, mode="TE20", output="te10.h5", force=True)
    with pytest.raises(ValueError, match="has changed"):
        result.fields()


def test_a_file_that_crashes_hdf5_is_a_value_error():
    run("sweep", *WR90_WORDS, "-o", "whole.h5")
    whole = Path("whole.h5").read_bytes()
    size = whole.index(b"GCOL") + 24  # of the first text attribute
    Path("bad.h5").write_bytes(whole[:size] + b"\xf0" * 4 + whole[size + 4 :])
    with pytest.raises(ValueError, match="bad.h5: is damaged"):
        cryoguide.load("bad.h5")


def test_tables_for_pandas_and_notebooks():
    pytest.importorskip("pandas")
    case = {"materials": {"<b>": {"model": "conductor", "conductivity": 1e7}}}
    result = cryoguide.sweep(case, guide="WR-90", wall="<b>", points=100)
    frame = result.to_pandas()
    assert (list(frame), len(frame)) == (result.columns, len(result))
    assert (frame["beta_rad_per_m"] == result["beta_rad_per_m"]).all()
    assert frame.attrs["units"]["beta_rad_per_m"] == "rad/m"
    page = result._repr_html_()
    assert page.count("<td>&lt;b&gt;</td>") == 40
    assert "100 rows" in page
    assert len(repr(result).splitlines()) == 41


def test_networks_media_and_matrices():
    skrf = pytest.importorskip("skrf")
    result = cryoguide.sweep(**WR90, freq=[14e9, 15e9], modes=2)
    te20 = result["mode"] == "TE20"
    gamma = (result["alpha_np_per_m"] + 1j * result["beta_rad_per_m"])[te20]
    for line in (result.network(2, mode="TE20"), result.media(mode="TE20").line(2, "m")):
        assert line.s[:, 1, 0] == pytest.approx(np.exp(-2 * gamma), rel=1e-9)
    assert result.media(mode="TE10").z0 == pytest.approx(result["z_pv_ohm"][~te20])
    assert (result.media(mode="TE10", z0_port=50).line(1, "m").z0 == 50).all()
    with pytest.raises(ValueError, match=r"differ in mode; choose one with the keyword mode=$"):
        result.network(2)

    bus = cryoguide.matrices(INPUTS / "bus.toml", freq=[1e9, 2e9], length=5e-3, output="bus.s6p")
    assert bus.network("5 mm") == skrf.Network("bus.s6p")
    entry = (bus["row"] == bus.conductors[2]) & (bus["column"] == bus.conductors[1])
    assert (bus.matrix("resistance_ohm_per_m")[:, 2, 1] == bus["resistance_ohm_per_m"][entry]).all()


@pytest.mark.filterwarnings("ignore::cryoguide.SolverWarning")
def test_a_circuit_gives_its_network_and_resonances():
    pytest.importorskip("skrf")
    case = INPUTS / "circuits" / "notch_resonator.toml"
    result = cryoguide.circuit(case)
    assert_same(result.resonances, rows("circuit", case, "--resonances"))
    assert (result.matrix("s")[:, 1, 0].real == result["s21_real"]).all()
    network = result.network()
    assert (network.s == result.matrix("s")).all()
    assert "Each resonance is within" in network.comments
    axes = result.plot(entries=["s21"], measured=network).axes[0]
    assert len(axes.lines) >= 2
    assert axes.get_legend().get_texts()[-1].get_text() == "measured"
    assert cryoguide.check(network).converged
    network.s *= 1.1
    assert not cryoguide.check(network).converged


def test_a_hollow_circuit_says_how_to_cascade_it():
    pytest.importorskip("skrf")
    half = {"width": "0.9 in", "height": "0.2 in"}
    sections = {"full": {"guide": {"standard": "WR-90"}}, "half": {"guide": half}}
    chain = [{"section": "full"}, {"section": "half"}]
    step = cryoguide.circuit({"sections": sections, "chain": chain}, freq=10e9)
    with pytest.warns(cryoguide.SolverWarning, match=re.escape("x.z0[:, 0] = g.z0[:, 1]")):
        x = step.network()
    assert "To cascade" in x.comments
    g = cryoguide.sweep(**WR90, freq=10e9).network(0.05)
    x.z0[:, 0] = g.z0[:, 1]
    delayed = step.matrix("s")[0, 0, 0] * g.s[0, 1, 0] ** 2
    assert (g**x).s[0, 0, 0] == pytest.approx(delayed, abs=1e-3)


def test_a_fit_takes_data_from_memory_and_draws_itself():
    pytest.importorskip("skrf")

    def guide(conductivity):
        materials = {"metal": {"model": "conductor", "conductivity": conductivity}}
        return {"guide": {"standard": "WR-90"}, "walls": {"all": "metal"}, "materials": materials}

    truth = cryoguide.sweep(guide(3e7), points=5)
    frame = truth.to_pandas()[["frequency_hz", "alpha_np_per_m"]]
    for data in ({"data": truth.network(0.5), "length": 0.5}, {"data": frame}):
        result = cryoguide.fit(guide(5e7), free=["metal.conductivity"], **data)
        assert result["value"] == pytest.approx([3e7], rel=1e-5)
    assert result.residuals["measured"] == pytest.approx(truth["alpha_np_per_m"])
    figure = pickle.loads(pickle.dumps(result)).plot()
    assert any(len(line.get_xdata()) == 5 for line in figure.axes[0].lines)
    assert not os.listdir()


def test_figures_are_the_commands():
    result = cryoguide.sweep(**WR90, output="sweep.h5")
    run("plot", "sweep.h5", "--figure", "impedance", "-o", "command.png")
    result.plot("impedance", output="module.png")
    assert Path("module.png").read_bytes() == Path("command.png").read_bytes()
    figure = cryoguide.sweep(**WR90).plot()
    assert figure.axes[0].lines[0].get_ydata() == pytest.approx(result["attenuation_db_per_m"])
    assert figure._repr_png_().startswith(b"\x89PNG")
    with pytest.warns(cryoguide.SolverWarning, match="drawing row 0"):
        cryoguide.fields(**WR90, modes=2, field_grid="8x4").plot("geometry")
    with pytest.raises(ValueError, match="^figure: there is no 'smyth'"):
        result.plot("smyth")


def test_petsc_options_hold_for_one_call():
    for name in ("first.h5", "second.h5"):
        cryoguide.sweep(**WR90, freq=1e10, output=name, force=True)
        cryoguide.sweep(**WR90, freq=1e10, output="own.h5", force=True, petsc_options="-nep_ncv 3")
    with h5py.File("own.h5") as own, h5py.File("second.h5") as plain:
        assert own.attrs["petsc_options"] == "-nep_ncv 3"
        assert "petsc_options" not in plain.attrs


def test_threads_take_turns():
    def beta(frequency):
        return cryoguide.sweep(**WR90, freq=frequency)["beta_rad_per_m"][0]

    frequencies = np.linspace(8e9, 12e9, 12)
    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(beta, frequencies)) == list(map(beta, frequencies))


def test_ctrl_c_stops_within_a_point_and_the_interpreter_goes_on():
    process = script(f"""
        import os, signal, subprocess, threading, time
        import cryoguide

        def press_once_solving():
            while not os.path.exists("long.h5.journal"):
                time.sleep(0.01)
            os.kill(os.getpid(), signal.SIGINT)

        signal.signal(signal.SIGINT, signal.default_int_handler)
        threading.Thread(target=press_once_solving).start()
        try:
            cryoguide.sweep(**{WR90}, freq=1e10, grid="400x200", output="long.h5")
        except KeyboardInterrupt:
            print(os.path.exists("long.h5"))
        print(cryoguide.sweep(**{WR90}, freq=1e10)["beta_rad_per_m"][0], flush=True)
        subprocess.run([*{MPIRUN}, "-n", "2", {str(PROGRAM)!r}, "--version"], check=True)
    """)
    finished, beta, version = output_of(process).splitlines()
    assert finished == "False"
    assert float(beta) == rows("sweep", *WR90_WORDS, "--freq", "10GHz")[0]["beta_rad_per_m"]
    assert version == "cryoguide " + cryoguide.__version__


def test_an_interrupted_sweep_resumes(capfd):
    def interrupt(*_):
        if any(path.stat().st_size for path in Path().glob("long.h5.journal/*.*")):
            signal.setitimer(signal.ITIMER_REAL, 0)
            raise KeyboardInterrupt

    options = {**WR90, "points": 400, "sweep": "direct", "eigensolver": "nep", "output": "long.h5"}
    earlier = signal.signal(signal.SIGALRM, interrupt)
    signal.setitimer(signal.ITIMER_REAL, 0.01, 0.01)
    try:
        with pytest.raises(KeyboardInterrupt):
            cryoguide.sweep(**options)
    finally:
        signal.setitimer(signal.ITIMER_REAL, 0)
        signal.signal(signal.SIGALRM, earlier)
    assert len(cryoguide.sweep(**options, resume=True)) == 400
    assert "resuming with" in capfd.readouterr().err


def test_ranks_share_the_work_or_go_their_own_ways():
    text = f"""
        import pickle
        import cryoguide
        import pandas
        from mpi4py import MPI

        world = MPI.COMM_WORLD
        own = cryoguide.sweep(**{WR90}, freq=(9 + world.rank) * 1e9)
        others = world.Split(0 if world.rank else MPI.UNDEFINED)
        if world.rank:
            try:
                cryoguide.sweep(guide="WR-91", comm=others)
            except ValueError as error:
                refusal = str(error)
            shared = cryoguide.sweep(**{WR90}, freq=[10e9, 11e9], comm=others)
            fields = cryoguide.fields(**{WR90}, output="fields.h5", comm=others).fields()
            plan = cryoguide.sweep(**{WR90}, dry_run=True, comm=others).text
            resistor = dict(type="resistor", resistance="9 ohm", to="ground") | {{"from": "a"}}
            data = None if others.rank else pandas.DataFrame(dict(f_hz=[1e9], s11_real=[0]))
            case = dict(network=[resistor], circuit=dict(ports=["a"]))
            fit = cryoguide.fit(case, data=data, free="resistance", comm=others)
            assert abs(fit["value"][0] - 50) < 1e-3
            with open(f"{{world.rank}}.pickle", "wb") as file:
                pickle.dump((own, refusal, shared, abs(fields["Ey"]).max(), plan), file)
    """
    pytest.importorskip("mpi4py")
    output_of(script(text, ranks=3))
    for rank in (1, 2):
        own, refusal, shared, peak, plan = pickle.loads(Path(f"{rank}.pickle").read_bytes())
        assert "WR-91" in refusal
        stored = cryoguide.export(shared)["beta_rad_per_m"]
        assert stored[rank - 1] == pytest.approx(own["beta_rad_per_m"][0], rel=1e-8)
        assert peak == pytest.approx(shared["peak_electric_field_v_per_m"][0], rel=0.02)
        assert "Ranks:    2" in plan
