import joblib
import psutil
import pytest

from nx_multislice.support import checks, machine, threads

LAYOUTS = {
    "container": ("0::/", {"memory.max": "4000000", "cpu.max": "50000 100000"}),
    "job within a capped group": (
        "0::/slurm/job",
        {
            "slurm/memory.max": "4000000",
            "slurm/job/memory.max": "max",
            "slurm/cpu.max": "max 100000",
            "slurm/job/cpu.max": "100000 100000",
        },
    ),
    "container of version 1": (
        "5:memory:/docker/abc\n4:cpu,cpuacct:/docker/abc\n3:pids:/",
        {
            "memory/memory.limit_in_bytes": "4000000",
            "cpu/cpu.cfs_quota_us": "100000",
            "cpu/cpu.cfs_period_us": "100000",
        },
    ),
}


@pytest.fixture
def control_groups(tmp_path, monkeypatch):
    monkeypatch.setattr(machine, "_MEMBERSHIP", tmp_path / "membership")
    monkeypatch.setattr(machine, "_GROUPS", tmp_path)
    monkeypatch.setattr(machine.os, "sched_getaffinity", lambda pid: range(8), raising=False)

    def write(membership, files):
        for name, text in {"membership": membership, **files}.items():
            (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
            (tmp_path / name).write_text(text + "\n")

    return write


@pytest.mark.parametrize("layout", LAYOUTS)
def test_caps_set_the_default_limits(control_groups, layout):
    control_groups(*LAYOUTS[layout])
    assert checks.thread_count(None) == 1
    checks.check_memory(1.9e6, "this", None)
    checks.check_memory(1e9, "this", 2e9)
    with pytest.raises(ValueError, match=r"over the limit of 0\.002 GB"):
        checks.check_memory(2.1e6, "this", None)


@pytest.mark.parametrize("membership", ["", "nonsense", "0::/", "2:cpu:/\n1:memory:/"])
def test_without_caps_the_whole_machine_counts(control_groups, membership):
    files = {"cpu/cpu.cfs_quota_us": "-1", "cpu/cpu.cfs_period_us": "100000", "memory.max": "max"}
    control_groups(membership, files | {"memory/memory.limit_in_bytes": str(2**63 - 4096)})
    assert machine.usable_memory() == psutil.virtual_memory().total
    assert [checks.thread_count(n) for n in (None, -1, -2, -20, 3)] == [8, 8, 7, 1, 3]


@pytest.mark.parametrize("more", [{}, {"prefer": "threads"}, {"backend": "loky"}])
def test_joblibs_setting_is_the_default_number_of_threads(more):
    with joblib.parallel_config(n_jobs=5, **more):
        assert (checks.thread_count(None), checks.thread_count(2)) == (5, 2)
    with joblib.parallel_config(n_jobs=1, **more):
        assert threads.pool_size() == 1


@pytest.mark.skipif(not hasattr(psutil, "RLIMIT_AS"), reason="only Linux and BSD enforce ulimit")
@pytest.mark.parametrize(("kind", "field"), [("RLIMIT_AS", "vms"), ("RLIMIT_DATA", "data")])
def test_ulimit_sets_the_default_limit(kind, field):
    process, kind = psutil.Process(), getattr(psutil, kind)
    before = process.rlimit(kind)
    process.rlimit(kind, (getattr(process.memory_info(), field) + 10**9, before[1]))
    try:
        checks.check_memory(0.4e9, "this", None)
        with pytest.raises(ValueError, match="raise max_memory"):
            checks.check_memory(0.6e9, "this", None)
    finally:
        process.rlimit(kind, before)
