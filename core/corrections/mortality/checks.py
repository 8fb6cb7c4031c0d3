"""What is doubtful in a fit of the mortality, and what it leaves out."""

from collections.abc import Iterator
from dataclasses import asdict, replace

import numpy as np
from scipy import special

from ...analysis import Analysis
from ...common import YEAR, Refusal, counted, listing, quoted
from ...likelihood.diagnostics.checks import Check
from ...likelihood.diagnostics.dispersion import dispersions, has_enough
from ...mortality.fitting import fit_returns, returns_by_month
from ...mortality.likelihood import ReturnModel
from ...mortality.stretches import stretches_of
from ...results import SIGNIFICANCE, p_text
from ..exploitation.cautions import on_study_end, on_unknown_fates, unused_columns
from ..exploitation.reporting import is_estimated
from ..result import Outcome
from ..uncounted import Caution, uncounted
from .estimates import NATURAL, Mortality, mortality_of, pooled

MIXING, SEASONS = "Mixing", "Seasons"
_OPTIONS = {MIXING: " (--mixing DAYS)", SEASONS: " (--seasonal)"}
M_INCLUDES = "M includes emigration, and deaths from carrying a tag or from being let go."
_FEWEST_YEARS = 3
_EARLY_DAYS = 30  # whose returns are set against the fit
_FEWEST_FOR_SEASONS = 40  # returns
_CLEAR, _SEASONAL = 0.01, 0.25  # a season needs a p under the first, and a CV of the effort over the second
_FEWEST_LET_GO = 30  # with so many let go, some would be seen again if they kept their tags


def checks(fit: Mortality) -> list[Check]:
    """In the order in which to mend them: one that fails often makes the next fail too."""
    return [*_seasons(fit), mixing(fit), _dispersion(fit), _bounds(fit), _years(fit)]


def _dispersion(fit: Mortality) -> Check:
    if not (test := fit.pearson):
        return Check("Overdispersion", None, "The table of returns has too few cells to test the fit.")
    numbers = f"χ² = {test.statistic:.1f} on {test.df} d.f., {p_text(test.p)}"
    if not test.is_significant:
        return Check("Overdispersion", True, f"The returns vary no more than the fit expects ({numbers}).")
    return Check(
        "Overdispersion",
        False,
        f"The returns vary {fit.overdispersion:.1f} times as much as the fit expects ({numbers}), so the "
        "intervals are widened to match.",
        "The residuals show where.",
    )


def _bounds(fit: Mortality) -> Check:
    found = []
    for wanted, (value, _) in fit.values:
        whose = f" of {value.group}" if value.group else ""
        if wanted.parameter in (NATURAL, "fishing_mortality") and value.estimate == 0:
            found.append(f"{'M' if wanted.parameter == NATURAL else 'F'}{whose} is 0")
        elif wanted.parameter == "reporting_rate" and value.estimate == 1:
            found.append(f"the reporting rate{whose} is 100%")
    unknowns = fit.model.unknowns
    if (fit.best.theta >= unknowns.high)[unknowns.harvest[unknowns.harvest >= 0]].any():
        found.append("an F has no finite value")
    if not found:
        return Check("Bounds", True, "No rate lies on a bound.")
    advice = "Quote the interval."
    if any(text.startswith("M") for text in found):
        advice += " An M of 0 often means that the reporting rate is too low, or the shedding too high."
    return Check("Bounds", False, f"On a bound: {listing(found)}.", advice)


def _years(fit: Mortality) -> Check:
    if fit.model.assumed.natural is not None:
        return Check("Years", True, "M is known, so any number of years will do.")
    if fit.model.assumed.steady:
        return Check("Years", None, "One year of releases cannot tell F from M.")
    fewest = int((fit.table.released > 0).sum(axis=1).min())
    if fewest >= _FEWEST_YEARS:
        return Check("Years", True, f"Fish were released in {fewest} years.")
    finding = f"With releases in only {counted(fewest, 'year')}, F and M are hard to tell apart."
    return Check("Years", False, finding, "Give a known M if you have one.")


def mixing(fit: Mortality) -> Check:
    """With dates it counts the returns just after any mixing period. With none, it fits a ratio to them."""
    model, period = fit.model, fit.model.assumed.mixing
    if fit.records.is_dated:
        cut = ReturnModel(
            model.study,
            model.assumed,
            stretches_of(model.study, period, [period + _EARLY_DAYS], model.assumed.season),
        )
        data, days = cut.stretches, (cut.stretches.start * YEAR).round(6)
        is_in = (days >= period) & (days < period + _EARLY_DAYS)
        seen, fitted = (
            (data.harvested + data.let_go)[:, is_in].sum(),
            cut.expected(fit.best.theta)[:, is_in].sum(),
        )
        statistic, ratio = (seen - fitted) ** 2 / max(fitted, 1), seen / max(fitted, 1e-9)
        when = f"in the {_EARLY_DAYS} days after {'the mixing period' if period else 'release'}"
    elif period or not fit.pearson:
        return Check(MIXING, None, "These years cannot show whether the fish had mixed.")
    else:
        freed = ReturnModel(model.study, replace(model.assumed, mixing=YEAR))
        try:
            best = fit_returns(freed)
        except Refusal:
            return Check(MIXING, None, "These years cannot show whether the fish had mixed.")
        statistic = 2 * (best.log_likelihood - fit.best.log_likelihood)
        ratio, when = best.theta[freed.unknowns.places["ratio"]], "in the year of release"
    p = float(special.chdtrc(1, max(statistic, 0) / (1 if fit.records.is_dated else fit.overdispersion)))
    if p >= SIGNIFICANCE:
        return Check(MIXING, True, f"The returns {when} agree with the fit ({p_text(p)}).")
    finding = (
        f"Fish came back {ratio:.1f} times as often {when} as the fit expects ({p_text(p)}), which suggests "
        "poor mixing."
    )
    return Check(
        MIXING, False, finding, "Give a longer mixing period." if period else "Give a mixing period."
    )


def longer_mixing(fit: Mortality) -> float:
    return fit.model.assumed.mixing + _EARLY_DAYS if fit.records.is_dated else YEAR


def _seasons(fit: Mortality) -> Iterator[Check]:
    """Whether the fishing is even through the year. The first weeks are left to the check on mixing."""
    model = fit.model
    if model.assumed.season is not None:
        yield Check(SEASONS, True, "Each month has its own share of the year's fishing.")
    elif fit.records.is_dated:
        late = model.assumed.mixing + _EARLY_DAYS
        monthly = stretches_of(model.study, model.assumed.mixing, [late], np.ones(12))
        seen, fitted = returns_by_month(
            ReturnModel(model.study, model.assumed, monthly), fit.best.theta, late
        )
        seen, fitted = seen[fitted > 0], fitted[fitted > 0]
        if seen.sum() < _FEWEST_FOR_SEASONS or len(seen) < 2:
            yield Check(SEASONS, None, "The returns are too few to show whether the fishing has a season.")
            return
        statistic, df = float(((seen - fitted) ** 2 / fitted).sum()), len(seen) - 1
        if special.chdtrc(df, statistic) > _CLEAR or statistic - df < _SEASONAL**2 * seen.sum():
            yield Check(SEASONS, True, "The returns are spread over the months about as the fit expects.")
        else:
            finding = (
                "The returns come in a season, but this fit spreads the fishing over the whole year, so its "
                "rates can be far off."
            )
            yield Check(SEASONS, False, finding, "Allow for the season.")


def is_reporting_assumed(analysis: Analysis) -> bool:
    return analysis.settings.reporting is None and not is_estimated(analysis)


def cautions(analysis: Analysis, fit: Mortality) -> Iterator[Caution]:
    settings, records = analysis.settings, fit.records
    if is_reporting_assumed(analysis) and len(fit.model.assumed.steady) < len(records.groups):
        yield Caution(
            "With no reward tags and no reporting rate, every tag found counts as reported. So F is too low "
            "and M too high, though their sum and the survival hold.",
            True,
        )
    yield from _on_the_split(fit)
    yield from _on_shedding_of_groups(analysis, fit)
    yield from _on_fates(analysis, fit)
    yield from records.cautions
    yield from uncounted(analysis, records.programme, "F")
    if records.is_dated:
        yield from on_study_end(analysis, records.programme, np.inf)
        if (days := np.diff(records.study.edges)[-1]) < YEAR - 31:
            yield Caution(
                f"The study covers {days:,.0f} days of {records.years[-1]}, whose rates take the rest to be "
                "alike."
            )
    else:
        yield Caution("With no dates, each release stands at the start of its year.")
    if fit.model.doubles and not analysis.has_times:
        yield Caution(
            "With no times at liberty the shedding counts as immediate, so tags that were lost later pass "
            "for deaths. Add the times, or give the shedding from elsewhere.",
            True,
        )
    if not settings.shedding and (
        settings.by or settings.labels or settings.dependency or settings.joint_loss
    ):
        yield Caution("All fish share one shedding curve here, with no covariate, dependency or joint loss.")
    if idle := [name for name in settings.per if name.casefold() not in map(str.casefold, records.labels)]:
        yield Caution(f"The mortality cannot be split by {quoted(idle)}, so it is pooled over that.")


def _on_the_split(fit: Mortality) -> Iterator[Caution]:
    for place, name in enumerate(fit.records.groups):
        natural, whose = fit.get(NATURAL, place), f" of {name}" if name else ""
        if place in fit.model.assumed.steady:
            yield Caution(
                f"The releases{whose} are all of one year, so the data cannot tell F from M. The survival "
                "takes F to be the same in every year. Give a known M to get F by year.",
                True,
            )
        elif natural and natural.corrected.estimate is None:
            yield Caution(
                f"The returns{whose} cannot tell F from M, nor bound their sum. Give a known M.", True
            )


def _on_shedding_of_groups(analysis: Analysis, fit: Mortality) -> Iterator[Caution]:
    """The groups share one curve, so one that sheds more than the rest seems to die faster."""
    if (
        analysis.settings.shedding
        or not fit.records.labels
        or not has_enough(shared := pooled(analysis).fit())
    ):
        return
    groups = {label.casefold() for label in fit.records.labels}
    tests = [test for test in dispersions(shared) if test.label.casefold() in groups]
    if differing := [test.label for test in tests if test.p < SIGNIFICANCE / len(tests)]:
        yield Caution(
            f"Shedding differs by {quoted(differing)}, but this model has one curve for all. So M is too "
            "high for a group that sheds more, and too low for the others. Filter to one group at a time.",
            True,
        )


def seem_removed(analysis: Analysis) -> bool:
    """Whether the fates are named, and the file has no animal twice."""
    account = analysis.dataset.reading.account
    return bool(analysis.settings.harvested) and not (
        account.later_sightings or account.checks > account.followed
    )


def _on_fates(analysis: Analysis, fit: Mortality) -> Iterator[Caution]:
    settings, programme = analysis.settings, fit.records.programme
    again = float(programme.returns.total @ ~programme.is_first)
    let_go = float(programme.returns.total @ (programme.is_first & ~programme.is_harvest))
    if again and (settings.tags_removed or not settings.harvested):
        taken = "tags are said to be removed" if settings.harvested else "every return counts as a harvest"
        yield Caution(
            f"Fish were seen again in {counted(again, 'later recapture')}, though {taken}. Check that.", True
        )
    elif let_go >= _FEWEST_LET_GO and not (settings.tags_removed or again):
        yield Caution(
            f"None of the {let_go:,.0f} fish that were let go is counted again. If their tags were removed, "
            "say so: M is otherwise too high.",
            True,
        )
    yield from on_unknown_fates(analysis, programme, "F")


def of_all(analysis: Analysis) -> Outcome:
    fit = mortality_of(analysis)
    found, said = checks(fit), list(cautions(analysis, fit))
    parameters, test = len(fit.best.theta), fit.pearson
    return Outcome(
        [value for _, value in fit.values],
        [c.text for c in said if c.is_grave]
        + [f"{c.text[:-1]}{_OPTIONS.get(c.name, '')}." for c in found if c.passed is False],
        [*(c.text for c in said if not c.is_grave), M_INCLUDES],
        [column.with_option for column in unused_columns(analysis)],
        {
            "returns_used": int(fit.table.observed.sum()),
            "log_likelihood": fit.best.log_likelihood,
            "curve": None if analysis.settings.shedding else pooled(analysis).curve,
            "aic": 2 * (parameters - fit.best.log_likelihood),
            "checks": [{"name": c.name, "passed": c.passed, "text": c.text, "label": None} for c in found],
            "tests": [{key: value for key, value in asdict(test).items() if key != "sparse"}] if test else [],
        },
    )
