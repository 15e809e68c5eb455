"""The same figures from one process, from several, and from a Dask cluster on this computer."""

import os
import signal
import socket
import subprocess
import sys
import threading
import time

import pandas as pd
import psutil
import pytest
from test_own_suns import mixed_study
from workbooks import command, write

import pipeline
from pipeline import parallel
from pipeline.language import translate, use_language
from pipeline.portfolio import workers

pytestmark = [pytest.mark.slow, pytest.mark.xdist_group("workers")]


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    """Each site has a solar file of its own. Its load's variation makes it a batch of its own too."""
    folder, rows = tmp_path_factory.mktemp("sites"), [["Name", "Solar file", "Yearly consumption", "load_variation"]]
    for n in range(12):
        (folder / f"{n}.csv").write_text(
            "kWh/kWp\n" + "".join(f"{(0.6 + n / 40) * (9 <= h % 24 < 15)}\n" for h in range(8760))
        )
        rows.append([f"Site {n}", f"{n}.csv", 5000 + 500 * n, f"{n + 2}%"])
    site = {"appraisals": "hybrid, cash_flow", "first_year_energy_kwh": None, "load_profile": "shop", "grid_price": 0.3}
    design = [
        ["Role", "Assumption", "Values", "Result"],
        ["try", "capacity_kwp", "1; 2; 4"],
        ["maximise", None, None, "hybrid.npv"],
    ]
    return pipeline.load(write(folder, site, sheets={"Sites": rows, "Best design": design}))


@pytest.fixture
def cluster():
    distributed = pytest.importorskip("distributed")
    with distributed.LocalCluster(n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None) as found:
        yield found


def test_several_processes_give_the_same(study, monkeypatch):
    alone = study.sites()
    monkeypatch.setattr(workers, "_PROCESSES_FROM", 2)
    pd.testing.assert_frame_equal(study.sites(), alone)


def test_a_cluster_gives_the_same_although_a_worker_is_stopped(study, cluster):
    def stop_one():
        while not any(worker.processing for worker in cluster.scheduler.workers.values()):
            time.sleep(0.01)
        busy = next(worker for worker in cluster.scheduler.workers.values() if worker.processing)
        cluster.sync(cluster.workers[busy.name].close, timeout=0)

    stopping = threading.Thread(target=stop_one, daemon=True)
    stopping.start()
    found = study.sites(cluster=cluster.scheduler_address)
    stopping.join(30)
    assert len(cluster.scheduler.workers) == 1
    pd.testing.assert_frame_equal(found, study.sites())


def test_a_worker_reads_the_files_that_it_is_sent_and_not_the_user_s(study, tmp_path):
    from pipeline.portfolio import site_batch

    batch = study.run()._case.model.pool.batches[0]
    elsewhere = site_batch.SiteBatch(batch.given, tmp_path / "study.xlsx", batch.rows, batch.suns)
    sent = workers._with_files(site_batch.figures, elsewhere, workers._files_of(batch), None)
    assert sent.results["hybrid.npv"] == pytest.approx(study.sites()["hybrid.npv"].iloc[0])


def test_a_worker_is_sent_the_meter_file(study, tmp_path):
    from pipeline.portfolio import site_batch

    (study._inputs.path.parent / "meter.csv").write_text("kWh\n" + "2\n" * 8760)
    metered = study.replace(load_profile=None, load_file="meter.csv")
    batch = metered.run()._case.model.pool.batches[0]
    elsewhere = site_batch.SiteBatch(batch.given, tmp_path / "study.xlsx", batch.rows, batch.suns)
    sent = workers._with_files(site_batch.figures, elsewhere, workers._files_of(batch), None)
    assert sent.results["hybrid.npv"] == pytest.approx(metered.sites()["hybrid.npv"].iloc[0])


def test_an_unreachable_cluster_gets_a_clear_error(study, monkeypatch):
    pytest.importorskip("distributed")
    monkeypatch.setattr(workers, "_WAIT_SECONDS", 1)
    with socket.socket() as ours:  # bound, and not listening
        ours.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{ours.getsockname()[1]}"
        with pytest.raises(pipeline.InputError, match="No cluster answers"):
            study.sites(cluster=address)
        status, printed = command("check", study._inputs.path, "--cluster", address)
    assert (status, "No cluster answers" in printed) == (1, True)


def test_a_mixed_list_is_the_same_on_a_cluster(tmp_path, cluster):
    study = pipeline.load(mixed_study(tmp_path)[0])
    pd.testing.assert_frame_equal(study.sites(cluster=cluster.scheduler_address), study.sites(), rtol=1e-12)


def test_sizes_found_in_other_processes_are_the_same_and_keep_their_french(study, monkeypatch):
    finding = study.replace(best_design=None, capacity_kwp="find")
    here = finding.sites()
    monkeypatch.setattr(workers, "_PROCESSES_FROM", 2)
    elsewhere = finding.replace(title="Again")
    pd.testing.assert_frame_equal(elsewhere.sites(), here)
    with use_language("fr"):
        assert "designs" not in translate(elsewhere._solved.how_found["Base"])


def test_the_work_of_a_process_that_dies_is_done_again(tmp_path):
    def work(number, run_id):
        if number == 3 and os.getpid() != run_id:
            os._exit(9)
        return number**2

    assert list(parallel.in_processes(work, [(n, os.getpid()) for n in range(8)], 2)) == [n**2 for n in range(8)]


def test_the_memory_and_a_container_s_limit_bound_the_workers(tmp_path, monkeypatch):
    monkeypatch.setattr("joblib.cpu_count", lambda: 64)
    monkeypatch.setattr(parallel, "_CGROUP", tmp_path)
    (tmp_path / "memory.max").write_text("400000000\n")
    (tmp_path / "memory.current").write_text("50000000\n")
    assert (parallel.processes(100), parallel.processes(1000)) == (3, 1)


# A test that runs in the background has inherited deafness to Ctrl-C.
AT_A_TERMINAL = """import runpy, signal
signal.signal(signal.SIGINT, signal.default_int_handler)
runpy.run_module("pipeline", run_name="__main__")"""


def long_run(folder, *arguments):
    rows = [["Name", "Yearly consumption"], *([f"S{n}", 5000 + n] for n in range(400))]
    values = {"appraisals": "hybrid", "first_year_energy_kwh": None, "load_profile": "shop", "grid_price": 0.3}
    path = write(
        folder, values | {"latitude_deg": 9, "longitude_deg": 8, "capacity_kwp": "find"}, sheets={"Sites": rows}
    )
    return psutil.Popen(
        [sys.executable, "-c", AT_A_TERMINAL, path, *arguments],
        cwd=folder,
        stderr=subprocess.PIPE,
        start_new_session=True,
    )


def wait_until(is_so):
    deadline = time.monotonic() + 90
    while not is_so():
        assert time.monotonic() < deadline
        time.sleep(0.1)


@pytest.mark.skipif(sys.platform == "win32" or parallel.processes(700) < 2, reason="needs signals and two cores")
@pytest.mark.parametrize("is_killed", [True, False], ids=["killed", "Ctrl-C"])
def test_no_worker_outlives_the_run(tmp_path, is_killed):
    run = long_run(tmp_path)
    wait_until(lambda: sum(x.cpu_times().user > 1 for x in run.children()) > 1)
    workers_of_the_run = run.children()
    run.kill() if is_killed else os.killpg(run.pid, signal.SIGINT)
    said = run.communicate(timeout=60)[1].decode()
    wait_until(lambda: not any(x.is_running() and x.status() != psutil.STATUS_ZOMBIE for x in workers_of_the_run))
    assert is_killed or (run.returncode, "Traceback" in said) == (130, False)


def test_a_lost_scheduler_gets_a_refusal_and_no_traceback(tmp_path, cluster):
    run = long_run(tmp_path, "--cluster", cluster.scheduler_address)
    wait_until(lambda: cluster.scheduler.tasks)
    cluster.close()
    said = run.communicate(timeout=120)[1].decode()
    assert (run.returncode, "Traceback" in said) == (1, False), said
    assert "The cluster stopped" in said


@pytest.mark.skipif(sys.platform == "win32", reason="needs signals")
def test_ctrl_c_on_a_cluster_prints_no_traceback(tmp_path, cluster):
    run = long_run(tmp_path, "--cluster", cluster.scheduler_address)
    wait_until(lambda: cluster.scheduler.tasks)
    run.send_signal(signal.SIGINT)
    said = run.communicate(timeout=120)[1].decode()
    assert (run.returncode, "Traceback" in said) == (130, False), said
