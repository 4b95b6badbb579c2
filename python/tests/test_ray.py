"""Run by tests/integration/python_test.ts, in a network of its own. A run on one machine is the oracle."""

import fcntl
import os
import signal
import socket
import struct
import time
import unittest
from concurrent.futures import ThreadPoolExecutor
from gzip import open as open_gzip
from pathlib import Path
from tempfile import TemporaryDirectory

os.environ["RAY_USAGE_STATS_ENABLED"] = "0"
# A recent Ray kills what a dead worker has started. The package must also work where Ray does not.
os.environ.update(RAY_process_group_cleanup_enabled="false")

import ray
from ray.cluster_utils import Cluster

import ttv
import ttv.ray

SET_INTERFACE_FLAGS = 0x8914
UP = 1


def rows_of(manifest, folder):
    def rows(path):
        with open_gzip(Path(folder, path), "rt") as file:
            return file.readlines()[1:]

    return [[row for file in split["files"] for row in rows(file["path"])] for split in manifest["splits"]]


def process_with(*words):
    for entry in Path("/proc").glob("[0-9]*"):
        try:
            if all(word.encode() in (entry / "cmdline").read_bytes() for word in words):
                return int(entry.name), int((entry / "stat").read_text().rsplit(")")[-1].split()[1])
        except OSError:
            pass
    return None


def signals_waiting_for(pid):
    status = Path(f"/proc/{pid}/status").read_text()
    mask = int(status.partition("ShdPnd:")[2].split()[0], 16)
    return [number for number in signal.Signals if mask >> (number - 1) & 1]


@unittest.skipUnless(os.geteuid() == 0, "only root can bring up loopback in a new network")
class OnThreeNodes(unittest.TestCase):
    @classmethod
    def setUpClass(cls):
        with socket.socket() as handle:
            fcntl.ioctl(handle, SET_INTERFACE_FLAGS, struct.pack("16sH14x", b"lo", UP))
        node = {"node_ip_address": "127.0.0.1", "object_store_memory": 80 * 2**20}
        cluster = Cluster(initialize_head=True, head_node_args={**node, "num_cpus": 0})
        cls.addClassCleanup(cluster.shutdown)
        for _ in range(2):
            cluster.add_node(**node, num_cpus=1)
        ray.init(address=cluster.address, _node_ip_address="127.0.0.1")
        cls.addClassCleanup(ray.shutdown)

    def setUp(self):
        folder = TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.addCleanup(os.chdir, os.getcwd())
        os.chdir(folder.name)
        rows = (f"{i},u{i * i % 9973},{i % 3},{i * 7919 % 100003}\n" for i in range(400_000))
        Path("data.csv").write_text("id,user,label,x\n" + "".join(rows))

    def test_a_worker_that_is_killed_changes_nothing(self):
        flags = {
            "prop": "80/20",
            "group": "user",
            "stratify": "label",
            "seed": 1,
            "compress": "gzip",
            "level": 9,
        }
        with ThreadPoolExecutor() as threads:
            run = threads.submit(ttv.ray.split, "data.csv", output_prefix="parts/", parts=4, **flags)
            victims = None
            while not (victims or run.done()):
                is_writing = any(Path("parts").glob(".data.part-0002*.staging/*/*"))
                victims = is_writing and process_with("--part=2/4", os.getcwd())
            self.assertTrue(victims, run.done() and run.exception())
            for pid in reversed(victims):
                os.kill(pid, signal.SIGKILL)
            self.assertFalse(Path("parts/data.part-0002-of-0004.ttv.json").exists())
            merged = run.result()
        alone = ttv.split("data.csv", output_prefix="alone/", **flags)
        self.assertTrue(rows_of(merged, "parts") == rows_of(alone, "alone"))
        self.assertEqual(merged["classes"], alone["classes"])
        self.assertTrue(ttv.verify("parts/data.ttv.json")["ok"])
        self.assertEqual(list(Path("parts").glob(".*")), [])

    def test_the_ttv_of_a_killed_worker_stops_and_its_retry_waits_for_the_lock(self):
        flags = {"prop": "80/20", "hash": "user", "compress": "gzip", "level": 9}
        with ThreadPoolExecutor() as threads:
            run = threads.submit(ttv.ray.split, "data.csv", output_prefix="parts/", parts=1, **flags)
            found = None
            while not (found or run.done()):
                is_writing = any(Path("parts").glob(".data.part-0000*.staging/*/*"))
                found = is_writing and process_with("--part=0/1", os.getcwd())
            self.assertTrue(found, run.done() and run.exception())
            orphan, worker = found
            # A paused ttv keeps its lock, as one does that waits for a slow disk.
            os.kill(orphan, signal.SIGSTOP)
            try:
                os.kill(worker, signal.SIGKILL)
                time.sleep(8)
                self.assertIn(signal.SIGTERM, signals_waiting_for(orphan))
                self.assertFalse(run.done(), run.done() and run.exception())
            finally:
                os.kill(orphan, signal.SIGCONT)
            self.assertEqual(run.result()["rows"], 400_000)
        self.assertTrue(ttv.verify("parts/data.ttv.json")["ok"])
        self.assertEqual(list(Path("parts").glob(".*")), [])

    def test_a_hash_needs_no_plan_and_takes_every_core(self):
        with self.assertWarnsRegex(ttv.TtvWarning, "spelled otherwise"):
            Path("odd.csv").write_text("k,x\n" + "7,a\n7.0,b\n" * 50)
            merged = ttv.ray.split("odd.csv", output_prefix="parts/x", prop="80/20", hash="k")
        self.assertEqual((merged["parts"], merged["rows"]), (2, 100))
        self.assertEqual(list(Path("parts").glob("*.survey")), [])

    def test_an_error_is_raised_as_on_one_machine(self):
        with self.assertRaisesRegex(ttv.UsageError, 'no column "usr"'):
            ttv.ray.split("data.csv", output_prefix="parts/", prop="80/20", group="usr")
