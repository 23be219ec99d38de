"""What the page opens with: the answer in sentences, and the figures that sum it up."""

from collections import Counter
from typing import NamedTuple

import numpy as np

from pvcool.analysis import files
from pvcool.analysis.verdict import PLACEHOLDER_MARK, amount, headline, where
from pvcool.physics.climate import Array
from pvcool.report.results import Results
from pvcool.report.wording import counted

_SITES_NAMED = 5


class Figure(NamedTuple):
    label: str
    value: str
    unit: str
    remark: str


class Answer(NamedTuple):
    headline: str
    sentences: list[str]
    figures_title: str
    figures: list[Figure]
    sites: list[tuple[int, str, str]]  # the leading ones: index, name and verdict


def answer(results: Results) -> Answer:
    title = plain(headline(results.summary))
    if results.failed.all():
        return Answer(title, ["Put right what is listed here, and run again."], "", [], [])
    if len(results.study.variants) == 1:
        return _yield_alone(results)
    leading = results.ranking[:_SITES_NAMED].tolist()
    verdicts = results.verdicts["sentence"]
    return Answer(
        title,
        [text for text in (_gain(results), _money(results), _search(results)) if text],
        *_figures(results),
        [(site, verdicts.index[site], plain(verdicts.iloc[site])) for site in leading],
    )


def plain(sentence: str) -> str:
    """The page has a notice of its own for placeholders."""
    return sentence.removesuffix(PLACEHOLDER_MARK).rstrip()


def _yield_alone(results: Results) -> Answer:
    energy = np.nansum(results["energy_net"])
    specific = energy / np.nansum(results["capacity_kwp"])
    hottest = np.nanmax(results["temp_cell_max"])
    return Answer(
        "This study has no cooling to compare.",
        ["It gives the yield of the uncooled array. Add designs under “variants” in the config."],
        "Uncooled",
        [
            Figure("Net energy", amount(energy), "kWh", "a year"),
            Figure("Specific yield", amount(specific), "kWh/kWp", "a year"),
            Figure("Hottest cell", f"{hottest:.0f}", "°C", "in the year"),
        ],
        [],
    )


def _gain(results: Results) -> str:
    best = results["net_gain"][~results.failed, 1:].max(axis=1)
    gains = best[best > 0]
    if not len(gains):
        return "No design gives more energy than the uncooled array, once its pump is counted."
    text = f"Net of the pump, the most productive design adds {_span(gains)} % to the yield"
    return f"{text} {where(len(gains), len(best))}."


def _money(results: Results) -> str:
    if results.currency is None:
        return "Whether that pays is open, since the study has no prices: add an “economics” block."
    if not results.pays.any():
        return "No design earns back its hardware, upkeep and water."
    winners = Counter(results.verdicts["variant"][results.pays])
    name, count = winners.most_common(1)[0]
    if len(winners) == 1:
        return f"Counting hardware, upkeep and water, {name} pays best."
    return (
        f"Counting hardware, upkeep and water, {counted(len(winners), 'design')} share the wins; "
        f"{name} is the best at {counted(count, 'site')}."
    )


def _search(results: Results) -> str:
    if (best := results.analyses.get(files.BEST)) is None:
        return ""
    cooled = best.loc[best["winner"], "cooling"] != "none"
    return f"After a search for better settings, cooling wins {where(cooled.sum(), len(cooled))}."


def _figures(results: Results) -> tuple[str, list[Figure]]:
    """Sums over the sites worth cooling or, if there is none, those of the one nearest to it."""
    verb = "gains" if results.currency is None else "pays"
    sites = np.flatnonzero(results.pays)
    title = f"With the best design at each of the {len(sites):,} sites where it {verb}"
    if len(sites) <= 1:
        sites = sites if len(sites) else results.ranking[:1]
        if not results.nearest[sites[0]]:
            return "", []
        verdict = results.verdicts.iloc[sites[0]]
        lead = "With" if verdict["pays"] else "The nearest miss:"
        title = f"{lead} {verdict['nearest']} at {verdict.name}"

    def total(name: str) -> float:
        return float(results.of_nearest(name)[sites].sum())

    extra, water = results.extra_energy[sites].sum(), total("water_use")
    gain = 100 * extra / results["energy_net"][sites, 0].sum()
    litres = 1000 * (water - total("water_reused"))
    thirst = f"a year; {amount(litres / extra)} L per extra kWh" if extra > 0 else "a year"
    figures = [
        Figure("Net gain", _minus(f"{gain:+.2f}"), "%", "of the uncooled yield"),
        Figure("Extra energy", _minus(amount(extra)), "kWh", "a year, net of the pump"),
        Figure("Water", amount(water), "m³", thirst),
    ]
    if results.currency is None:
        return title, [
            *figures,
            Figure("Pump energy", amount(total("pump_energy")), "kWh", "a year"),
        ]
    guessed = "rests on placeholder costs" if total("cost_is_placeholder") else ""
    outlay = guessed or f"for an outlay of {amount(total('capex'))} {results.currency}"
    npv = Figure("Net present value", _minus(amount(total("npv"))), results.currency, outlay)
    return title, [*figures, npv]


def _span(values: Array) -> str:
    return " to ".join(dict.fromkeys(amount(value) for value in (values.min(), values.max())))


def _minus(number: str) -> str:
    return number.replace("-", "−")
