"""What a program can rely on, as plain data. `python -m tests.released.interface` prints it."""

import dataclasses
import inspect
import json

import core
from core.models.families import Family


def parameters(function):
    return [
        [each.name, each.kind.name, None if each.default is each.empty else _shown(each.default)]
        for each in inspect.signature(function).parameters.values()
    ]


def _shown(default):
    return repr(float(default)) if type(default) is int else repr(default)


def members(thing):
    """The public attributes of a class or a result, each method with its parameters."""
    kind = thing if isinstance(thing, type) else type(thing)
    fields = dataclasses.fields(kind) if dataclasses.is_dataclass(kind) else ()
    found = {each.name: None for each in fields}
    for name in (each for each in dir(kind) if not each.startswith("_")):
        member = inspect.getattr_static(kind, name)
        if inspect.isfunction(member) or isinstance(member, classmethod):
            found[name] = parameters(getattr(kind, name))
        else:
            found[name] = None
    return {name: found[name] for name in sorted(found) if not name.startswith("_")}


def results():
    """One of each kind of value that the library returns."""
    first, second = core.load_dataset("gehan").groups.values()
    model, fit = core.Weibull(2, 1), core.fit(first, core.Weibull)
    comparison, steps = core.compare_samples(first, second), core.interval_estimates(first)
    bounds = core.mean_bounds(model, [1.0, 2.0], core.power_weight(1))
    evidence = core.aging_evidence(core.load_dataset("aarset").pooled(), brief=True)
    mice = core.load_dataset("hoel").groups["Control"]
    removal = core.remove_mode(
        {m: core.fit(s, core.Weibull) for m, s in mice.modes.items()}, "other", 1, 2
    )
    return {
        "aging_evidence.stretches[]": evidence.stretches("IFR")[0],
        "kaplan_meier of intervals": core.kaplan_meier(first.rounded(1, "end")),
        "rank_groups.gaps[]": core.rank_groups({"a": first, "b": second}).gaps[0],
        "remove_mode": removal,
        "remove_mode.life": removal.life,
        "aging_test": core.aging_test(first, "IFR"),
        "band": core.band(fit, lambda each: each.hazard(1)),
        "classify": core.classify(model),
        "classify[]": core.classify(model)["IFR"],
        "compare_models[]": core.compare_models(model, model)["ST"],
        "compare_samples": comparison,
        "compare_samples.difference": comparison.difference,
        "compare_samples.leads[]": comparison.leads[0],
        "empirical_ratio": core.empirical_ratio(second, 0.5),
        "fit": fit,
        "fit.life": fit.life(0.1),
        "from_formula": core.from_formula("t"),
        "interval_estimates": steps,
        "interval_study": core.interval_study(steps, steps),
        "kaplan_meier": core.kaplan_meier(first),
        "kernel_hazard": core.kernel_hazard(first),
        "logrank": core.logrank(first, second),
        "mean_bounds": bounds,
        "mean_bounds.inequalities[]": next(iter(bounds.inequalities.values())),
        "mixture": core.mixture([model], [1]),
        "rank_fits": core.rank_fits(first, [core.Weibull]),
        "ratio_study": core.ratio_study(model, 0.5, 20, 2),
        "read_lifetimes.reading": core.read_lifetimes(b"1\n2\n", "").reading,
        "restricted_mean": core.restricted_mean(first, 10),
        "spline_hazard": core.spline_hazard(first),
        "total_time_on_test": core.total_time_on_test(first),
        "weighted_means": core.weighted_means(model, 1),
    }


def _is_error(thing):
    return isinstance(thing, type) and issubclass(thing, Exception)


def interface():
    exported = {name: getattr(core, name) for name in core.__all__ if callable(getattr(core, name))}
    exported = {n: each for n, each in exported.items() if not _is_error(each)} | {"Family": Family}
    classes = {name: each for name, each in exported.items() if isinstance(each, type)}
    return {
        "calls": {name: parameters(each) for name, each in exported.items()},
        "members": {name: members(each) for name, each in (classes | results()).items()},
    }


if __name__ == "__main__":
    sections = [
        f'"{section}": {{\n'
        + ",\n".join(f'"{name}": {json.dumps(row)}' for name, row in rows.items())
        + "\n}"
        for section, rows in interface().items()
    ]
    print("{\n" + ",\n".join(sections) + "\n}")
