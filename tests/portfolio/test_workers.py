"""The same figures from one process, from several, and from a Dask cluster on this computer."""

import socket
import threading
import time

import pandas as pd
import pytest
from workbooks import command, write

import pipeline
from pipeline.portfolio import workers

pytestmark = [pytest.mark.slow, pytest.mark.xdist_group("workers")]


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    """Each site has a solar file of its own, and so is a batch of its own."""
    folder, rows = tmp_path_factory.mktemp("sites"), [["Name", "Solar file", "Yearly consumption"]]
    for n in range(12):
        (folder / f"{n}.csv").write_text(
            "kWh/kWp\n" + "".join(f"{(0.6 + n / 40) * (9 <= h % 24 < 15)}\n" for h in range(8760))
        )
        rows.append([f"Site {n}", f"{n}.csv", 5000 + 500 * n])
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
    elsewhere = site_batch.SiteBatch(batch.given, tmp_path / "study.xlsx", batch.rows)
    sent = workers._with_files(site_batch.figures, elsewhere, workers._files_of(batch), None)
    assert sent.results["hybrid.npv"] == pytest.approx(study.sites()["hybrid.npv"].iloc[0])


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
