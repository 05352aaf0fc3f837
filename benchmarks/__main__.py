"""Time each kernel beside its peer on one core, and check that they agree."""

import argparse
import pkgutil
import sys
import tempfile
from importlib import import_module
from pathlib import Path

from threadpoolctl import threadpool_limits

from benchmarks import kernels
from eegrepro.steps.job import load_function

KERNELS = [module.name for module in pkgutil.iter_modules(kernels.__path__)]


def time_kernels(names: list[str]) -> bool:
    print("| kernel | work | peer | ours | peer's | ratio | difference |")
    print("|---" * 7 + "|")
    agree = True
    for name in names:
        case = import_module(f"benchmarks.kernels.{name}").case()
        with threadpool_limits(1):
            difference, (ours, peer) = case.difference(), case.seconds()
        agree &= difference <= case.tolerance
        print(
            f"| `{name}` | {case.work} | {case.peer_name} | {ours * 1e3:.3g} ms "
            f"| {peer * 1e3:.0f} ms | {peer / ours:.1f}x | {difference:.0e} |"
        )
    return agree


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "names",
        nargs="*",
        help=f"kernels (default: {' '.join(KERNELS)}); or workflow, scale or spread, "
        "which take minutes and 4 GB of temporary files",
    )
    names = parser.parse_args().names or KERNELS
    whole = {
        "workflow": "workflow:time_workflow",
        "scale": "scale:measure_scale",
        "spread": "spread:measure_spread",
    }
    if unknown := set(names) - {*KERNELS, *whole}:
        parser.error(f"not known: {' '.join(unknown)}")
    if (chosen := [name for name in names if name in KERNELS]) and not time_kernels(chosen):
        sys.exit("A kernel differs from its peer by more than its tolerance.")
    for name in (name for name in names if name in whole):
        with tempfile.TemporaryDirectory() as folder:
            load_function(f"benchmarks.{whole[name]}")(Path(folder))


if __name__ == "__main__":
    main()
