"""What to do next about a result, and what to doubt in it."""

from collections.abc import Iterator

from reporting.reduction.reported import Heading, Reported

_LOWEST_LEVEL = 0.93


def advise(heading: Heading, reported: Reported) -> str:
    target = f"the target of {heading.target_percent:g} %"
    if reported.U_percent is None:
        return f"The result is zero, so {target} cannot be judged. Give the result a reference."
    if not reported.U:
        return "No source of error acts on it at first order. State its inputs' uncertainties."
    size = f"U is {percent(reported.U_percent)}"
    if reported.meets_target:
        return f"{size}, within {target}."
    if not heading.reference and reported.U_percent >= 100:
        return (
            f"{size}, since the value is zero within its uncertainty. If it should be zero, give "
            f"the result a reference by which to judge {target}; if not, see its budget."
        )
    if needed := reported.repeats_needed:
        more = needed - reported.repeats
        return f"{size}; {needed} repeats ({more} more) would reach {target}."
    hopeless = f"{size}. Bias alone exceeds {target}, so no number of repeats will reach it."
    for source in reported.sources:
        if source.kind == "bias" and source.u:
            share = percent(source.share_percent)
            return f'{hopeless} Improve "{source.name}", which is {share} of the variance.'
    return f"{size}, and no feasible number of repeats will reach {target}."


def doubts(reported: Reported) -> Iterator[str]:
    """Each follows the result's name."""
    if reported.confidence < _LOWEST_LEVEL and reported.U_student != reported.U:
        level = f"{100 * reported.confidence:.0f} % on {reported.dof:.3g} degrees of freedom"
        yield f"k = {reported.coverage_factor:g} gives a level of only {level}."
    simulation = reported.monte_carlo
    if simulation and simulation.failed:
        yield f"the equation has no value in {simulation.failed} of {simulation.trials} trials."
    if simulation and not simulation.first_order_holds:
        yield "the first-order interval is not to be trusted. Quote the Monte Carlo interval."


def percent(share: float) -> str:
    """Two significant digits, and no exponent."""
    return f"{share:.0f} %" if share >= 9.95 else f"{share:.{1 if share >= 0.995 else 2}f} %"
