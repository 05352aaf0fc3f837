"""Time each kernel beside its peer on one core, and check that they agree."""

import argparse
import pkgutil
import sys
from importlib import import_module

from threadpoolctl import threadpool_limits

from benchmarks import kernels

KERNELS = [module.name for module in pkgutil.iter_modules(kernels.__path__)]


def time_kernels(names: list[str]) -> bool:
    print("| kernel | work | peer | ours | peer's | ratio | target | difference |")
    print("|---" * 8 + "|")
    agree = True
    for name in names:
        case = import_module(f"benchmarks.kernels.{name}").case()
        with threadpool_limits(1):
            difference, (ours, peer) = case.difference(), case.seconds()
        agree &= difference <= case.tolerance
        print(
            f"| `{name}` | {case.work} | {case.peer_name} | {ours * 1e3:.3g} ms "
            f"| {peer * 1e3:.0f} ms | {peer / ours:.1f}x | {case.target:g}x | {difference:.0e} |"
        )
    return agree


parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("names", nargs="*", help=f"default: {' '.join(KERNELS)}")
if not time_kernels(parser.parse_args().names or KERNELS):
    sys.exit("A kernel differs from its peer by more than its tolerance.")
