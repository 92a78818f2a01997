"""First runs from the wheel that `make wheel` built, and its kernels beside native ones."""

import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

from .releases import ROOT, table_worker
from .timing import Row, duration

_FIRST_RUNS = {
    "`build air`": ["-m", "airtables", "build", "air", "--output", "tables"],
    "One state with `mu`": [
        "-c",
        "import airtables; airtables.Gas('air').equilibrate(p=1e5, T=6000).mu",
    ],
}
_KERNELS = {"air11 bare": "air11, bare", "air whole": "air, with transport and spectra"}
_ROUNDS = 15


def from_the_wheel() -> Iterator[Row]:
    wheels = sorted(ROOT.glob("dist/*manylinux*.whl"), key=lambda path: path.stat().st_mtime)
    if not wheels:
        sys.exit("run `make wheel` first")
    with tempfile.TemporaryDirectory() as name:
        site = Path(name)
        install = ["-m", "pip", "install", "--quiet", "--no-deps", "--target", site, wheels[-1]]
        subprocess.run([sys.executable, *install], check=True, capture_output=True)
        for number, (work, arguments) in enumerate(_FIRST_RUNS.items()):
            cache = site / f"cache-{number}"
            first, second = (_seconds(arguments, site, cache) for _ in range(2))
            if any(cache.rglob("*.o")):
                sys.exit(f"{work} compiled a kernel that the wheel should hold")
            yield _slower(f"{work} from the wheel, cache empty", first, "its second run", second)
        with table_worker(site, site / "cache") as shipped, table_worker(ROOT, None) as native:
            for case, work in _KERNELS.items():
                times = zip(*[(shipped(case), native(case)) for _ in range(_ROUNDS)], strict=True)
                ours, theirs = map(min, times)
                yield _slower(f"Shipped kernels: {work}", ours, "native ones", theirs)


def _seconds(arguments: list[str], site: Path, cache: Path) -> float:
    environment = os.environ | {"NUMBA_CACHE_DIR": str(cache)}
    start = time.perf_counter()
    subprocess.run(
        [sys.executable, *arguments], cwd=site, env=environment, check=True, capture_output=True
    )
    return time.perf_counter() - start


def _slower(work: str, ours: float, peer_name: str, peer: float) -> Row:
    return Row(work, duration(ours), f"{peer_name} {duration(peer)}", ours / peer, "times as long")
