"""Fit the detector's two log-likelihood ratios, write them to fitted.txt, and print the cross-validated scores.

What the detector learns as scenery depends on the ratios, and the ratios on what it has learned. So the fit starts from
nothing and goes round a few times: play the examples, dump the features, fit. An example is always played with parameters
that were fitted without its fold. Every step is seeded.
"""
import argparse
import multiprocessing
import zlib
from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

import cell_fit
import footage
import network
import region_fit
import rows
import terms
import worth
from footage import Example
from network import Network
from replay import Replay
from sources import FOLDS

REPO = Path(__file__).resolve().parents[2]
WORK, SHARED = REPO / "artifacts" / "fit", REPO.parent / "shared"
FITTED = REPO / "src" / "Qmod.Detection" / "Likelihood" / "fitted.txt"
HEADER = "# Format 1. Written by ./build.sh fit; do not edit. Each line is a network, an input or a part, and a value a unit."

# The share of the examples that each round plays. The cell ratio is fitted on the last but one, and the region's on the last.
ROUNDS = (5, 2, 1, 1)
LAST_ROUND = len(ROUNDS) - 1
QUICK = region_fit.Recipe(members=2, seed=0, steps=1200, offset=-14.5)
WEIGHING = replace(QUICK, members=6)  # with fewer, the seed moves a count by as much as most terms do

# The work of the fits in hand. Forked workers inherit it, and the features with it.
pending: list[Callable[[int], Network]] = []


def run_pending(fold: int) -> Network:
    return pending[0](fold)


def without_each_fold(fit: Callable[[int], Network], also_whole: bool = False) -> list[Network]:
    """The whole's comes last: it leaves out a fold that does not exist."""
    pending[:] = [fit]
    with multiprocessing.get_context("fork").Pool() as pool:
        return pool.map(run_pending, range(FOLDS + also_whole), chunksize=1)


class Fit:
    def __init__(self, replay: Replay, examples: list[Example]) -> None:
        self.replay, self.examples, self.names = replay, examples, replay.feature_names()

    def played_in(self, number: int) -> list[Example]:
        return self.examples[::ROUNDS[number]]

    def write(self, path: Path, cell: Network, region: Network) -> Path:
        lines = [HEADER, *cell.lines("cell", self.names["cell"]), *region.lines("region", self.names["region"])]
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text("\n".join(lines) + "\n")
        return path

    def play(self, folder: Path, examples: list[Example], cells: list[Network], regions: list[Network]) -> None:
        """A quarter of the altered examples are played with log Λ held at zero, so that their objects are learned as scenery.
        The fit then knows that state, and recovers from it."""
        nothing = network.constant(len(self.names["region"]), 0)
        usual = [self.write(folder / f"fold-{fold}.txt", cells[fold], regions[fold]) for fold in range(FOLDS)]
        blind = [self.write(folder / f"blind-{fold}.txt", cells[fold], nothing) for fold in range(FOLDS)]
        self.replay.run(examples, lambda each: (
            blind if each.kind == "altered" and zlib.crc32(each.name.encode()) % 4 == 0 else usual)[each.fold], folder)

    def fit_cells(self, number: int, left_out: Sequence[str] = (), also_whole: bool = False) -> list[Network]:
        examples = self.played_in(number)
        cells = rows.cells(WORK / f"round-{number}", examples, self.names["cell"])
        used = ~np.isin(cells.names, left_out)
        return without_each_fold(lambda fold: cell_fit.fit(cells, examples, cells.columns["fold"] != fold, used), also_whole)

    def fit_regions(self, folder: Path, examples: list[Example], left_out: list[str], recipe: region_fit.Recipe,
                    also_whole: bool = False) -> list[Network]:
        regions = rows.regions(folder, examples, self.names["region"])
        used = ~np.isin(regions.names, left_out)
        return without_each_fold(
            lambda fold: region_fit.fit(regions, examples, regions.columns["fold"] != fold, used, recipe), also_whole)

    def dump(self) -> None:
        cells = [network.constant(len(self.names["cell"]), -4)] * FOLDS
        regions = [network.constant(len(self.names["region"]), 0)] * FOLDS
        for number in range(len(ROUNDS)):
            print(f"Round {number + 1} of {len(ROUNDS)}", flush=True)
            folder = WORK / f"round-{number}"
            self.play(folder, self.played_in(number), cells, regions)
            if number < LAST_ROUND:
                cells = self.fit_cells(number)
            if 0 < number < LAST_ROUND:
                regions = self.fit_regions(folder, self.played_in(number), [], QUICK)

    def finish(self) -> None:
        cells = self.fit_cells(LAST_ROUND - 1, also_whole=True)
        regions = self.fit_regions(WORK / f"round-{LAST_ROUND}", self.examples, [], region_fit.Recipe(), also_whole=True)
        print(f"Wrote {self.write(FITTED, cells[FOLDS], regions[FOLDS]).relative_to(REPO)}\nCross-validated:", flush=True)
        self.validate(WORK / "validation", cells, regions)

    def validate(self, folder: Path, cells: list[Network], regions: list[Network]) -> None:
        real = [each for each in self.examples if each.kind in ("scenes", "clips", "more-clips")]
        self.play(folder, real, cells, regions)
        print("  scenes:", self.replay.score_scenes(real, folder)[0])
        for kind in ("clips", "more-clips"):
            print(f"  {kind}:", self.replay.score_clips(real, folder, kind)[0])

    def print_worth(self, title: str, folder: Path, left_out: list[str]) -> None:
        networks = self.fit_regions(folder, self.examples, left_out, WEIGHING)
        judge = worth.Judge(rows.regions(folder, self.examples, self.names["region"]), self.examples)
        caught, delay = judge.at_equal_false_alarms(networks)
        print(f"{title}: {caught:.0f} of {judge.visits} visits caught in time, mean delay {delay:.2f} s", flush=True)

    def weigh_terms(self) -> None:
        """The cell ratio draws on every term, so it is left out of all rows. It still proposes the regions."""
        for term in terms.TERMS:
            self.print_worth(term, WORK / f"round-{LAST_ROUND}", terms.CELL_RATIO + terms.features_of(term))

    def weigh_throughout(self, term: str) -> None:
        """Plays the last round again with both ratios fitted without the term, so that it proposes no regions either."""
        left_out, before, folder = terms.features_of(term), LAST_ROUND - 1, WORK / "without"
        regions = self.fit_regions(WORK / f"round-{before}", self.played_in(before), left_out, QUICK)
        self.play(folder, self.examples, self.fit_cells(before, left_out), regions)
        for title, played in (("Nothing", WORK / f"round-{LAST_ROUND}"), (term, folder)):
            print(f"{title}:", self.replay.score_scenes(self.examples, played)[0], flush=True)
            self.print_worth(title, played, terms.features_of(title))


def main() -> None:
    parser = argparse.ArgumentParser(prog="./build.sh fit", description=__doc__,
                                     formatter_class=argparse.RawDescriptionHelpFormatter)
    again = parser.add_argument_group("on the features that an earlier run dumped").add_mutually_exclusive_group()
    again.add_argument("--from-dump", action="store_true", help="fit and validate")
    again.add_argument("--terms", action="store_true", help="print what each term of log Λ is worth")
    again.add_argument("--without", choices=terms.TERMS, metavar="TERM",
                       help="print what one term is worth when it is left out of the cell ratio too")
    parser.add_argument("--qmod", type=Path, required=True, help=argparse.SUPPRESS)
    parser.add_argument("--replay", type=Path, required=True, help=argparse.SUPPRESS)
    args = parser.parse_args()
    if (args.from_dump or args.terms or args.without) and not (WORK / f"round-{LAST_ROUND}").is_dir():
        parser.error("nothing has been dumped yet; run it without options first")
    print("Building the footage", flush=True)
    fit = Fit(Replay(args.replay, SHARED), footage.build(SHARED, args.qmod, WORK / "footage"))
    if args.terms:
        fit.weigh_terms()
    elif args.without:
        fit.weigh_throughout(args.without)
    else:
        if not args.from_dump:
            fit.dump()
        fit.finish()


if __name__ == "__main__":
    main()
