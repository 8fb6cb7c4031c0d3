"""Which corrections an analysis asks for."""

from collections.abc import Callable

from ..analysis import Analysis
from ..common import Refusal
from ..settings import OF_TARGET, ProgrammeSettings, Settings, Target
from . import abundance, survival
from .exploitation import cautions
from .mortality import checks
from .programme import has_releases
from .result import Lacking, Outcome

OUTCOMES: dict[Target, Callable[[Analysis], Outcome]] = {
    "exploitation": cautions.of_all,
    "mortality": checks.of_all,
    "abundance": abundance.of_all,
    "survival": survival.of_all,
}


def asked_for(settings: Settings) -> list[Target]:
    """The one that the user has named, and then those that they have given a setting of."""
    given = [target for target, names in OF_TARGET.items() if settings.only(*names) != Settings()]
    asked = [settings.correct, *given] if settings.correct else given
    if "mortality" not in asked and settings.only(*ProgrammeSettings.names()) != Settings():
        asked.append("exploitation")
    return list(dict.fromkeys(asked))


def chosen(analysis: Analysis) -> Target:
    """The one that Apply shows. Unless one is asked for, it is the likeliest for this kind of data."""
    if asked := asked_for(analysis.settings):
        return asked[0]
    if abundance.examined_in_file(analysis):
        return "abundance"
    intervals = analysis.selection.whole.intervals
    if intervals and (intervals.has_days_of_loss or not has_releases(analysis)):
        return "survival"  # the first is a trial in tanks, which nobody fishes
    is_only_choice = not analysis.has_times or analysis.dataset.returns.has_single_tags_only
    return (
        "exploitation"
        if has_releases(analysis) or is_only_choice or analysis.settings.shedding
        else "returns"
    )


def outcomes(analysis: Analysis) -> dict[Target, Outcome]:
    """Every correction that the data allow, unless one is named. One that was asked for can raise Refusal.

    Mortality is a model of its own, and is fitted only on request.
    """
    asked, result, whys = asked_for(analysis.settings), {}, []
    for target, compute in OUTCOMES.items():
        if target not in asked and (analysis.settings.correct in OUTCOMES or target == "mortality"):
            continue
        try:
            result[target] = compute(analysis)
        except Refusal as why:
            text = f"{why} Give {why.option}." if isinstance(why, Lacking) else str(why)
            if target in asked:
                raise Refusal(text) from None
            whys.append(text)
            result[target] = Outcome([], notes=[f"There is no {target} estimate. {text}"])
    if len(whys) == len(result):
        raise Refusal(whys[0])
    return result
