"""Times nurbex beside its peers and at ten times the size, and prints the results as tables."""

from __future__ import annotations

import argparse
import filecmp
import shutil
import statistics
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from copies import write_copies, write_growing
from programs import OTHERS, ROOT, RUST_LIBRARIES, build_nurbex, peer_command
from timing import Command, Cost, in_turns, noting_theft, once


@dataclass(frozen=True)
class Job:
    source: str
    target: str | None  # None for the audit and a comparison
    flags: tuple[str, ...] = ()
    against: str | None = None  # the input that the source is compared with

    def title(self) -> str:
        if self.against:
            return f"`compare` with {self.against}"
        if self.target is None:
            return "`audit`"
        return " ".join([f"to {self.target.upper()}", *(f"`{flag}`" for flag in self.flags)])


PEERS = {
    Job("curves.dxf", "dxf"): ["acadrust", "dxf", "ezdxf"],
    Job("curves.iges", "step"): ["Open CASCADE", "cadmpeg"],
    Job("curves.step", "iges"): ["Open CASCADE"],
    Job("solids.iges", "step"): ["Open CASCADE"],
    Job("solids.step", "iges"): ["Open CASCADE"],
    Job("solids.step", "stl"): ["Open CASCADE"],
    Job("curves.dxf", "dxf", ("--arcs",)): ["ezdxf"],
}
GROWING = [
    *PEERS,
    Job("curves.dxf", "dxf", ("--join",)),
    Job("curves.dxf", "dxf", ("--dedupe",)),
    Job("curves.dxf", None),
    Job("dense.dxf", "dxf", ("--join",)),
    Job("dense.dxf", "dxf", ("--dedupe",)),
    Job("dense.dxf", None),
    Job("faces.iges", "step", ("--sew",)),
    Job("parts.step", "iges"),
    Job("parts.iges", "step"),
    Job("curves.dxf", None, against="curves.iges"),
    Job("solids.step", None, against="faces.iges"),
]
SMALL = [Job("bracket.dxf", "step"), Job("plate.step", "iges"), Job("plate.igs", "dxf")]
DEFAULT_TOLERANCE = "0.01"


def row(*cells: object) -> None:
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def table(*headings: str) -> None:
    print()
    row(*headings)
    row(*("---" for _ in headings))


@dataclass
class Bench:
    nurbex: Path
    curves: int
    work: Path

    def run_of(self, job: Job, folder: Path) -> tuple[Command, Path]:
        """The command for a job on an input in `folder`, and the file that it writes."""
        source, output = folder / job.source, self.work / f"out.{job.target}"
        if job.against:
            return [self.nurbex, "compare", source, folder / job.against], output
        if job.target is None:
            return [self.nurbex, "audit", source], output
        return [self.nurbex, "convert", source, output, "--quiet", *job.flags], output

    def check(self, job: Job) -> None:
        """Stops unless the output holds the source's geometry, and is the same on one thread."""
        command, output = self.run_of(job, self.work)
        once(["env", "RAYON_NUM_THREADS=1", *command], output)
        single = output.replace(self.work / "one-thread")
        once(command, output)
        if not filecmp.cmp(single, output, shallow=False):
            raise SystemExit(f"{job.source} {job.title()}: the bytes depend on the threads")
        tolerance = DEFAULT_TOLERANCE if job.flags or job.target == "stl" else "0"
        once([*OTHERS, "check", self.work / job.source, output, tolerance])

    def against_peers(self, is_checked: bool) -> None:
        table("Input", "Job", "nurbex", "Memory aim", "Peer", "Times as fast")
        for job, peers in PEERS.items():
            source, theirs = self.work / job.source, self.work / f"theirs.{job.target}"
            size = source.stat().st_size / 1e6
            for peer in peers:
                runs = self.run_of(job, self.work), (peer_command(peer, source, theirs), theirs)
                ours, other = in_turns(*runs, turns=9 if peer in RUST_LIBRARIES else 3)
                cells = f"{job.source}, {size:.0f} MB", job.title(), ours, f"{2 * size + 20:.0f} MB"
                row(*cells, f"{peer} {other}", f"{other.seconds / ours.seconds:.3g}")
            if is_checked:
                self.check(job)

    def growth(self) -> None:
        names = {job.source for job in GROWING}
        small, large = (
            write_growing(self.nurbex, self.work, names, self.curves, n) for n in (1, 10)
        )
        table("Input", "Job", "Once", "Tenfold", "Time grows", "Memory grows")
        for job in GROWING:
            one, ten = in_turns(self.run_of(job, small), self.run_of(job, large), turns=5)
            growths = f"{ten.seconds / one.seconds:.1f}", f"{ten.megabytes / one.megabytes:.1f}"
            row(job.source, job.title(), one, ten, *growths)
        shutil.rmtree(large)

    def small_files(self) -> None:
        table("Job", "Time")
        for job in SMALL:
            cost = Cost.typical([once(*self.run_of(job, ROOT / "samples")) for _ in range(101)])
            row(f"{job.source} {job.title()}", f"{1000 * cost.seconds:.1f} ms")
        files, solids = max(2, self.curves // 125), 50
        uploads, converted = self.work / "uploads", self.work / "converted"
        uploads.mkdir(exist_ok=True)
        part = write_copies(self.nurbex, ROOT / "samples/plate.step", solids, self.work / "upload")
        once([self.nurbex, "convert", part, uploads / "0.step", "--quiet", "--explode"])
        for number in range(1, files):
            shutil.copy(uploads / "0.step", uploads / f"{number}.step")

        def batch(jobs: str) -> float:
            shutil.rmtree(converted, ignore_errors=True)
            flags: Command = ["--to", "iges", "--out-dir", converted, "--quiet", "--jobs", jobs]
            return once([self.nurbex, "convert", uploads, *flags]).seconds

        turns = [(batch("1"), batch("2")) for _ in range(7)]
        one, two = (statistics.median(times) for times in zip(*turns, strict=True))
        row(f"{files} STEP files of {solids} solids to IGES, `--jobs 1`", f"{one:.3g} s")
        row("the same, `--jobs 2`", f"{two:.3g} s, {one / two:.2f} times as fast")


def main() -> None:
    parser = argparse.ArgumentParser(prog="benches/run", description=__doc__)
    parts = ["peers", "growth", "small"]
    parser.add_argument("--only", nargs="+", choices=parts, default=parts)
    parser.add_argument("--unchecked", action="store_true", help="do not check the outputs")
    parser.add_argument("--curves", type=int, default=50_000, help="the size of the inputs")
    parser.add_argument("--nurbex", type=Path, help="time this binary instead of building one")
    arguments = parser.parse_args()
    if arguments.curves < 100:
        parser.error("--curves must be 100 or more")
    work = ROOT / f"target/bench/{arguments.curves}"
    bench = Bench(arguments.nurbex or build_nurbex(), arguments.curves, work)
    work.mkdir(parents=True, exist_ok=True)
    if not (work / "inputs-are-whole").exists():
        once([*OTHERS, "inputs", work, str(arguments.curves)])
        (work / "inputs-are-whole").touch()
    tables: dict[str, Callable[[], None]] = {
        "peers": lambda: bench.against_peers(not arguments.unchecked),
        "growth": bench.growth,
        "small": bench.small_files,
    }
    for part in arguments.only:
        with noting_theft():
            tables[part]()


if __name__ == "__main__":
    main()
