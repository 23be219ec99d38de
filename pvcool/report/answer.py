"""What the page opens with: the answer in sentences, and the figures that sum it up."""

from collections import Counter
from typing import NamedTuple

import numpy as np

from pvcool.analysis import files
from pvcool.analysis.verdict import PLACEHOLDER_MARK, amount, headline, where
from pvcool.physics.climate import Array
from pvcool.report.results import Results
from pvcool.report.wording import counted

_SITES_NAMED = 4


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
    title = _plain(headline(results.summary))
    if results.failed.all():
        return Answer(title, ["Put right what is listed here, and run again."], "", [], [])
    if len(results.study.variants) == 1:
        return _yield_alone(results)
    leading = results.ranking[:_SITES_NAMED].tolist()
    if results.failed.any():
        title = f"{title.removesuffix('.')}; {counted(results.failed.sum(), 'other')} failed."
    return Answer(
        title,
        [text for text in (_gain(results), _money(results), _search(results)) if text],
        *_figures(results),
        [(site, results.study.sites[site].name, _verdict(results, site)) for site in leading],
    )


def _plain(sentence: str) -> str:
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
    text = f"the most productive design adds {_span(gains)} % to the yield, net of its pump."
    if len(best) == 1:
        return text.capitalize()
    return f"At {'each site' if len(gains) == len(best) else counted(len(gains), 'site')}, {text}"


def _money(results: Results) -> str:
    if results.currency is None:
        if not results.pays.any():
            return ""
        return "Whether that pays is open: the study has no prices, which go under “economics”."
    if not results.pays.any():
        return "No design earns back its hardware, upkeep and water."
    winners = Counter(results.verdicts["variant"][results.pays])
    name, count = winners.most_common(1)[0]
    share = f" at {count:,} of the sites" if len(winners) > 1 else ""
    return f"Once hardware, upkeep and water are counted, {name} pays best{share}."


def _verdict(results: Results, site: int) -> str:
    verdict = results.verdicts.iloc[site]
    text = _plain(verdict["sentence"])
    if (spread := results.analyses.get(files.UNCERTAINTY)) is None:
        return text
    verb = "gains" if results.currency is None else "pays"
    is_own = (spread["site"] == verdict.name) & (spread["variant"] == verdict["nearest"])
    chances = spread.loc[is_own, f"chance_{verb}"]
    return " ".join([text, *(f"It {verb} in {chance:.0f} % of the draws." for chance in chances)])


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
