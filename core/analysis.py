"""The one path from settings to results, for pages, reports and the command line alike."""

import threading
from collections.abc import Callable, Hashable
from dataclasses import dataclass, field, replace
from typing import Any, TypeVar

from .caching import cached_property
from .classical import myhre
from .classical.estimate import Regressions, gross, regress, width_sweep
from .common import Progress, Refusal, counted, no_progress, quoted
from .dataset import Dataset
from .likelihood.diagnostics.checks import Check, checklist
from .likelihood.fit.estimates import estimates_at
from .likelihood.fit.fitting import Fit, fit
from .likelihood.fit.shared_groups import GroupBlock
from .likelihood.model.curves import CurveName
from .likelihood.result import LikelihoodResult, RankedCurve, likelihood_result, rank
from .results import Estimate, Result
from .settings import AVERAGE, GROUPING, MODEL, SELECTION, USUAL_CURVE, Settings, TagsSetting
from .table import periods
from .table.selection import BY_OUTCOME, Selection, select
from .table.tally import returned

T = TypeVar("T")
_CLASSICAL = (*SELECTION, *GROUPING, "method", "level", "offset", "weighted", "doubles_only", "tags")


class Memo:
    """A cache of one visitor's recent results. It forgets the least recently used."""

    def __init__(self, size: int = 64) -> None:
        self.size = size
        self._items: dict[Hashable, Any] = {}
        self._lock = threading.Lock()  # a download, or a run being replaced, works in another thread

    def get(self, key: Hashable, compute: Callable[[], T]) -> T:
        if (value := self._items.get(key)) is None:
            value = compute()
        with self._lock:
            self._items.pop(key, None)
            self._items[key] = value
            if len(self._items) > self.size:
                del self._items[next(iter(self._items))]
        return value


@dataclass(frozen=True, eq=False)
class Analysis:
    """A data set with its settings. Each method computes one result, or takes it from `memo`.

    `result` gives the estimates of the chosen method. The other methods are its steps, and what pages show
    besides. The table of its `dataset` has any date labels that the settings name.

    With `with_limits` off, the retention and the corrections come without their profile limits, and so far
    sooner. A page shows those while it waits.
    """

    dataset: Dataset
    settings: Settings
    memo: Memo = field(default_factory=Memo)
    progress: Progress = no_progress
    with_limits: bool = True
    _as_read: Dataset | None = None  # a field, so that `replace` hands it on

    def __post_init__(self) -> None:
        object.__setattr__(self, "_as_read", self.as_read)
        object.__setattr__(self, "dataset", self.dataset.for_settings(self.settings))

    @property
    def as_read(self) -> Dataset:
        """The data set before the settings added date labels to its table, or filtered it by year."""
        return self._as_read or self.dataset

    @property
    def profile_level(self) -> float | None:
        """The level of the profile limits, or None if they are not wanted."""
        return self.settings.level if self.with_limits else None

    def with_settings(self, **changes: Any) -> "Analysis":
        if all(getattr(self.settings, name) == value for name, value in changes.items()):
            return self  # with what it has looked up already
        return replace(self, settings=replace(self.settings, **changes))

    def anew(self, settings: Settings) -> "Analysis":
        """The same data under settings that have nothing to do with these."""
        return replace(self, dataset=self.as_read, settings=settings)

    def remember(self, name: Hashable, fields: tuple[str, ...], compute: Callable[[Settings], T]) -> T:
        """The cached result of `compute`, under `name` and the values of the settings in `fields`.

        `compute` sees only those settings, so it cannot depend on one that its key lacks.
        """
        settings, lacks_limits = self.settings.only(*fields), "level" in fields and not self.with_limits
        key = self.dataset.returns.digest, name, settings, lacks_limits
        return self.memo.get(key, lambda: compute(settings))

    @cached_property
    def selection(self) -> Selection:
        """The rows that pass the filters, split into the groups to compare."""
        cut = tuple(pair for pair in self.settings.cut if self.settings.by)
        return self.with_settings(cut=cut).remember(
            "selection",
            SELECTION,
            lambda s: select(self.dataset.returns, s.where, s.by, s.cut, pool_singles=s.pool_singles),
        )

    @cached_property
    def scale(self) -> periods.Scale:
        return self.remember(
            "scale", ("where",), lambda _: periods.scale(self.with_settings(by=()).selection.whole)
        )

    @property
    def model_fields(self) -> tuple[str, ...]:
        """What a fit depends on. The grouping is no part of it, unless breaks trim the returns."""
        return (*SELECTION, *MODEL, *(() if self.settings.keep_outside else ("breaks",)))

    @property
    def curve_fields(self) -> tuple[str, ...]:
        """What the curves that are shown, and their intervals, depend on."""
        return (*self.model_fields, "at", "level")

    def result(self) -> Result:
        """The estimates of the method that the settings name. Raises Refusal where the data give none."""
        if self.settings.method == "likelihood":
            return self.likelihood()
        self.require_likelihood_if_needed()
        return self.gross() if self.settings.method == "gross" else self.regressions()

    def require_likelihood_if_needed(self) -> None:
        if self.settings.joint_loss and self.settings.method != "likelihood":
            raise Refusal("Only the likelihood can estimate a joint loss. Use that method, or leave it out.")
        if self.settings.retention_at and self.settings.method != "likelihood":
            raise Refusal("Only the likelihood gives --retention-at. Use that method, or leave it out.")
        if self.settings.labels and self.settings.method != "likelihood":
            raise Refusal(
                f"Only the likelihood can allow for {quoted(self.settings.labels)}. Use that method, or "
                "leave out --adjust, --trend and --vary; for a saved analysis, add --fresh."
            )

    def regressions(self) -> Regressions:
        """The papers' regressions on periods, for each group."""
        if (intervals := self.selection.whole.intervals) and intervals.has_days_of_loss:
            raise Refusal(
                "These data record the day of each loss, and the papers' regressions need times of "
                "inspection. Use the likelihood, on Model fit."
            )
        return self.remember("regressions", _CLASSICAL, lambda s: regress(self.selection, s))

    def gross(self) -> Result:
        return self.remember("gross", _CLASSICAL, lambda s: gross(self.selection, s))

    def dependencies(self) -> dict[str | None, myhre.Dependency]:
        """Each tag's dependency from its return rates in the periods, over all groups together."""

        def compute(settings: Settings) -> dict[str | None, myhre.Dependency]:
            whole = periods.inside_periods(self.selection.whole, settings, self.scale)
            return myhre.dependencies(whole, settings.level)

        return self.remember("dependencies", (*SELECTION, *GROUPING, "level"), compute)

    def sweep(self) -> list[tuple[float, Estimate]]:
        """Each period width in days, with the shedding rate that the regression gives at it."""
        breaks = self.settings.breaks
        window = (breaks[0], breaks[-1]) if breaks else self.settings.window
        free = self.with_settings(breaks=None, width=None, window=window)
        return free.remember("sweep", _CLASSICAL, lambda s: width_sweep(self.selection, s))

    @property
    def has_times(self) -> bool:
        return self.selection.whole.time_kind != "none"

    @property
    def is_averaged(self) -> bool:
        """Whether retention is the average of the curves. Data with no times have only one curve."""
        return self.settings.curve == AVERAGE and self.has_times

    @cached_property
    def curve(self) -> CurveName:
        """The one curve that parameters and tests are of. For the average, that is the best by AIC."""
        asked = self.settings.curve
        if asked in (AVERAGE, USUAL_CURVE) and not self.has_times:
            return "immediate"
        if asked != AVERAGE:
            return asked
        ranked, _ = self.ranking()
        return ranked[0].curve if ranked else USUAL_CURVE  # whose fit says why there is none

    def with_parameters(self) -> "Analysis":
        """The analysis whose k and L are shown. An average has none, so the usual curve stands in for it."""
        return self.with_settings(curve=USUAL_CURVE) if self.is_averaged else self

    def fit(self) -> Fit:
        """The maximum-likelihood fit of `curve`, without intervals."""
        return self._fit

    @cached_property
    def _fit(self) -> Fit:
        return self._fit_of(self.curve)

    def _fit_of(self, curve: CurveName) -> Fit:
        def compute(settings: Settings) -> Fit:
            self.progress(0.1, "Fitting the model")
            selection, notes = self._trimmed(settings)
            fitted = fit(selection, settings)
            return replace(fitted, notes=[*notes, *fitted.notes])

        return self.with_settings(curve=curve).remember("fit", self.model_fields, compute)

    def checks(self) -> list[Check]:
        """That fit's checklist, which needs no interval."""
        return self.with_settings(curve=self.curve).remember(
            "checks", self.model_fields, lambda _: checklist(self.fit())
        )

    def likelihood(self) -> LikelihoodResult:
        """That fit's estimates with their intervals, and its checklist."""
        fields = (*self.model_fields, "level", "bootstrap", "seed")
        return self.with_settings(curve=self.curve).remember(
            "likelihood", fields, lambda s: likelihood_result(self.fit(), self.checks(), s, self.progress)
        )

    def curves(self) -> Fit:
        """The fit, with its curves taken at the covariate values of `settings.at`."""
        return self.fit().describing(dict(self.settings.at))

    def chosen(self) -> tuple[GroupBlock, int]:
        """The group that single-group charts and corrections are about: its block, and its index there."""
        return self.curves().find(self.settings.group if self.settings.by else None)

    def described(self, *, with_joint: bool = True) -> LikelihoodResult:
        """The immediate loss and rate at `settings.at`, without the loss ratios and the spread.

        With `with_joint`, any joint loss is added to the tag's own.
        """
        result, curves = self.likelihood(), self.curves()
        if not (curves.blocks[0].covariate_values or curves.model.joint):
            return replace(result, estimates=result.of_curves)
        estimates = self.remember(
            ("described", with_joint),
            self.curve_fields,
            lambda s: [
                e for block in curves.blocks for e in estimates_at(block, s.level, with_joint=with_joint)
            ],
        )
        return replace(result, estimates=estimates, fit=curves)

    def ranking(self) -> tuple[list[RankedCurve], dict[CurveName, str]]:
        """Every curve fitted and ranked by AIC, and the reason for each that could not be fitted."""
        fields = tuple(name for name in self.model_fields if name != "curve")
        quiet = replace(self, progress=no_progress)
        return self.remember("ranking", fields, lambda _: rank(quiet._fit_of, self.progress))

    def as_likelihood(self) -> "Analysis":
        """The likelihood's analysis of this classical method's question, from all the returns."""
        tags: TagsSetting = "different" if self.settings.method == "myhre" else "identical"
        kept = self.settings.only(*SELECTION, *GROUPING, "level", "offset", "doubles_only", "loss_by")
        return replace(self, settings=replace(kept, tags=tags, keep_outside=True))

    def _trimmed(self, settings: Settings) -> tuple[Selection, list[str]]:
        """The selection without the returns outside the breaks, and a note on them."""
        selection, breaks = self.selection, settings.breaks
        if not breaks or selection.whole.time_kind == "none":
            return selection, []
        whole, *groups = (
            tally.keeping(lambda rows: periods.within_breaks(rows.days, breaks))
            for tally in [selection.whole, *selection.groups]
        )
        inside = returned(whole.likelihood_rows.counts).sum()
        if not inside:
            raise Refusal("No return falls inside the breaks. Widen them.")
        outside = returned(selection.whole.likelihood_rows.counts).sum() - inside
        if outside and whole.intervals and whole.intervals.has_days_of_loss:
            raise Refusal(f"{BY_OUTCOME} Widen the breaks, or remove them.")
        what = counted(outside, "interval" if whole.intervals else "return")
        notes = [f"Left out because they fall outside the breaks: {what}."] if outside else []
        return Selection(whole, groups), notes
