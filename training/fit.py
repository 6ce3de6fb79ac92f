"""Fit the detector's two log-likelihood ratios, write them to fitted.txt, and print the cross-validated scores.

What the detector proposes and learns as scenery depends on the ratios, and the ratios on that. So the fit starts from nothing
and goes round: play the examples, write down the features, fit. An example is always played with parameters that were fitted
without its fold. Every step is seeded.
"""
import argparse
import multiprocessing
import zlib
from functools import partial
from pathlib import Path
from statistics import mean

import numpy as np
import torch

import cell_fit
import footage
import region_fit
import rows
import scores
from footage import Example
from network import MODELS, Perceptron
from region_fit import Recipe
from replay import Detector
from sources import DATA, FOLDS

Ratios = tuple[list[Perceptron], list[Perceptron]]  # the cell's and the region's, of each model

REPO = Path(__file__).resolve().parents[1]
WORK, SHARED = REPO / "artifacts" / "fit", REPO.parent / "shared"
FITTED = REPO / "src" / "Qmod.Detection" / "Likelihood" / "fitted.txt"
HEADER = "# Format 1. Written by ./build.sh fit; do not edit. Each line is a network, an input or a part, and a value a unit."

ROUNDS = (13, 4, 1)  # each plays one example in so many
SEEDS = (0, 1, 2)  # the first ships
BLIND_SHARE = 6
QUICK = Recipe(members=3, steps=1500)  # for the round before the last


def write(path: Path, detector: Detector, cell: Perceptron, region: Perceptron) -> Path:
    lines = [HEADER, *cell.lines("cell", detector.cell_features, detector.unit_quantum),
             *region.lines("region", detector.region_features, detector.unit_quantum)]
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text("\n".join(lines) + "\n")
    return path


def play(detector: Detector, examples: list[Example], ratios: Ratios, folder: Path, is_scored: bool = False) -> None:
    """Some made examples are played with log Λ held at zero, so that their visitors are learned as scenery.
    The fit then knows that state, and recovers from it."""
    nothing = Perceptron.constant(len(detector.region_features), 0)
    usual = [write(folder / f"fold-{fold}.txt", detector, ratios[0][fold], ratios[1][fold]) for fold in range(FOLDS)]
    blind = [write(folder / f"blind-{fold}.txt", detector, ratios[0][fold], nothing) for fold in range(FOLDS)]
    detector.play(examples, lambda each: (
        blind if not each.source and zlib.crc32(each.name.encode()) % BLIND_SHARE == 0 else usual)[each.fold], folder, is_scored)


def fit_cells(detector: Detector, examples: list[Example], folder: Path, seed: int) -> list[Perceptron]:
    return cell_fit.fit(rows.cells(folder, examples, detector), seed)


def fit_regions(detector: Detector, examples: list[Example], folder: Path, left_out: list[str], recipe: Recipe,
                seed: int) -> list[Perceptron]:
    return region_fit.fit(rows.regions(folder, examples, detector), ~np.isin(detector.region_features, left_out), seed, recipe)


def gather(detector: Detector, examples: list[Example]) -> None:
    """The first round has no ratio to propose regions with, and the second none to judge them by."""
    cells = [Perceptron.constant(len(detector.cell_features), -4)] * MODELS
    regions = [Perceptron.constant(len(detector.region_features), 0)] * MODELS
    for number, share in enumerate(ROUNDS):
        print(f"Round {number + 1} of {len(ROUNDS)}", flush=True)
        played, folder = examples[::share], WORK / f"round-{number}"
        play(detector, played, (cells, regions), folder)
        if number < len(ROUNDS) - 1:
            cells = fit_cells(detector, played, folder, SEEDS[0])
            regions = fit_regions(detector, played, folder, [], QUICK, SEEDS[0]) if number else regions


def validate(detector: Detector, examples: list[Example], ratios: Ratios) -> scores.Figures:
    scorers = {name: scores.of_scenes for name in DATA["scenes"] if name != DATA["actors"]}
    scorers |= {name: scores.of_clips for name in DATA["clips"]}
    play(detector, [each for each in examples if each.kind in scorers], ratios, WORK / "validation", is_scored=True)
    figures: scores.Figures = {}
    for name, scorer in scorers.items():
        own, faults = scorer(WORK / "validation", [each for each in examples if each.kind == name])
        print(f"  {name}: {'; '.join(faults) or 'all right'}", flush=True)
        figures |= {f"{name}: {figure}": value for figure, value in own.items()}
    return figures


def finish(detector: Detector, examples: list[Example], left_out: list[str]) -> None:
    """The cell ratio is the one that proposed the last round's regions, so a seed changes the region ratio alone."""
    cells = fit_cells(detector, examples[::ROUNDS[-2]], WORK / f"round-{len(ROUNDS) - 2}", SEEDS[0])
    with multiprocessing.Pool() as pool:
        regions = pool.map(partial(fit_regions, detector, examples, WORK / f"round-{len(ROUNDS) - 1}", left_out, Recipe()), SEEDS)
    if not left_out:
        print(f"Wrote {write(FITTED, detector, cells[FOLDS], regions[0][FOLDS]).relative_to(REPO)}")
    results = []
    for seed, each in zip(SEEDS, regions):
        print(f"Seed {seed}, cross-validated", flush=True)
        results.append(validate(detector, examples, (cells, each)))
    print(f"{'':32}{'mean':>8}" + "".join(f"{f'seed {seed}':>8}" for seed in SEEDS))
    for figure in results[0]:
        values = [result[figure] for result in results]
        print(f"{figure:32}" + "".join(f"{value:8.2f}" for value in (mean(values), *values)))


def main() -> None:
    parser = argparse.ArgumentParser(prog="./build.sh fit", description=__doc__,
                                     formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--again", action="store_true", help="fit and validate on the features of the last run")
    parser.add_argument("--without", nargs="+", default=[], metavar="FEATURE",
                        help="the same with these left out of the region's ratio; fitted.txt is left alone")
    parser.add_argument("--qmod", type=Path, required=True, help=argparse.SUPPRESS)
    parser.add_argument("--replay", type=Path, required=True, help=argparse.SUPPRESS)
    args = parser.parse_args()
    detector, reuses = Detector.ask(args.replay), args.again or args.without
    if unknown := set(args.without) - set(detector.region_features):
        parser.error(f"there is no feature {', '.join(sorted(unknown))}; they are {', '.join(detector.region_features)}")
    if reuses and not (WORK / f"round-{len(ROUNDS) - 1}").is_dir():
        parser.error("no features have been written yet; run it without options first")
    torch.set_num_threads(1)  # or the result would depend on the number of cores
    print("Building the footage", flush=True)
    examples = footage.build(SHARED, args.qmod, WORK)
    if not reuses:
        gather(detector, examples)
    finish(detector, examples, args.without)


if __name__ == "__main__":
    main()
