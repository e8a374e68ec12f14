import os
import threading
import time
from dataclasses import replace

import psutil
import pytest
from distributed import Client, LocalCluster

import kmr
from kmr.testbed.workers.executors import dask_cluster, local_processes

SETTINGS = kmr.Settings(aligner="fast_align", distortions=(6,))


@pytest.fixture
def grid(small_corpus, tmp_path, monkeypatch):
    """Two corpora, two seeds and two systems; and what one process makes of them."""
    corpus = kmr.load_corpus(small_corpus)
    corpora = [corpus, replace(corpus, name="half", train=corpus.train[::2])]

    def run(executor):
        return kmr.run(
            corpora,
            "base,thesis",
            SETTINGS,
            seeds=[1, 2],
            output=tmp_path / "run",
            executor=executor,
        )

    expected = run(None)
    monkeypatch.setenv("KMR_CACHE", str(tmp_path / "empty"))
    return run, expected


def test_local_processes_give_the_same_results(grid, tmp_path):
    run, expected = grid
    with local_processes(2) as executor:
        assert run(executor).equals(expected)
    assert len(expected.groupby(["corpus", "seed", "system"])) == 8
    assert (tmp_path / "run/half/seed-2/thesis/test.dl6.en").exists()


def test_only_several_heavy_jobs_are_worth_local_processes(small_corpus, tmp_path, monkeypatch):
    monkeypatch.setenv("KMR_CACHE", str(tmp_path))
    sent = []
    with local_processes(2) as executor:
        submit = executor.submit
        executor.submit = lambda *job: sent.append(job[1].job.name) or submit(*job)
        for systems in "base", "base,thesis", "base,thesis-PI,thesis,thesis-CI":
            results = kmr.run(small_corpus, systems, SETTINGS, executor=executor)
    assert sent == ["thesis-PI", "thesis-CI"]
    assert results.equals(kmr.run(small_corpus, systems, SETTINGS))


def test_a_dask_cluster_gives_the_same_results_when_a_worker_is_killed(grid):
    run, expected = grid
    options = {"host": "127.0.0.1", "dashboard_address": None, "silence_logs": 60}
    with (
        LocalCluster(n_workers=2, threads_per_worker=1, **options) as cluster,
        Client(cluster) as client,
    ):
        processes, killed = client.run(os.getpid), []

        def kill_a_busy_worker():
            for _ in range(600):
                if busy := [address for address, jobs in client.processing().items() if jobs]:
                    psutil.Process(processes[busy[0]]).kill()
                    killed.append(busy[0])
                    return
                time.sleep(0.05)

        killer = threading.Thread(target=kill_a_busy_worker)
        killer.start()
        with dask_cluster(cluster.scheduler_address) as executor:
            results = run(executor)
        killer.join()
    assert killed
    assert results.equals(expected)


def test_a_worker_that_dies_is_reported():
    with pytest.raises(kmr.KmrError, match="--workers 1"), local_processes(1) as executor:
        executor.submit(os._exit, 1).result()
