"""The blocks that a measurement passes through, from its sensor to a result."""

from collections.abc import Sequence

from formats.english import listed
from reporting.documents.content.equipment import Equipment, Line
from reporting.documents.content.reduction import STATISTICS, Quantity, Reduction
from reporting.documents.layout.diagram import Block, Diagram
from reporting.documents.layout.mathematics import plain_symbol
from tankstats.equations.parser import parse

_STAGES = ("Source", "Recorded channel", "Calibration", "Input", "Result")
_MOST_RESULTS = 5
"""In one diagram."""
_MOST_SENSORS = 10


def of_results(reduction: Reduction) -> list[Diagram]:
    names = list(reduction.description.results)
    batches = (names[at : at + _MOST_RESULTS] for at in range(0, len(names), _MOST_RESULTS))
    return [_of_batch(reduction, batch) for batch in batches]


def of_channels(equipment: Equipment, analyses: Sequence[str]) -> Diagram:
    """For a campaign with no equations, whose channels go straight into `analyses`."""
    diagram = Diagram(("Source", "Recorded channels", "Archive", "Analyses"), first_symbols=4)
    stored = Block(2, "NetCDF", "every sample, beside the original file")
    by_sensor: dict[str | None, list[Line]] = {}
    for line in equipment.recorded:
        is_listed = line.instrument in by_sensor or len(by_sensor) < _MOST_SENSORS
        by_sensor.setdefault(line.instrument if is_listed else "Other sensors", []).append(line)
    for sensor, lines in by_sensor.items():
        rates = "; ".join(dict.fromkeys(line.rate for line in lines if line.rate))
        source = Block(0, sensor) if sensor else Block(0, "Sensors", "not stated")
        diagram.chain(
            source,
            Block(1, listed([line.name for line in lines], 3 if len(lines) == 3 else 2), rates),
            stored,
        )
    for title in analyses:
        diagram.chain(stored, Block(3, title, is_end=True))
    return diagram


def _of_batch(reduction: Reduction, names: Sequence[str]) -> Diagram:
    diagram, specs = Diagram(_STAGES, first_symbols=3), reduction.description.results
    ends = {}
    for name in names:
        used = [plain_symbol(each) for each in parse(specs[name].equation).names if each in specs]
        own = {plain_symbol(each) for each in specs[name].inputs}
        others = [each for each in used if each not in own]
        ends[name] = Block(4, plain_symbol(name), f"uses {listed(others)}" if others else "", True)
        diagram.chain(ends[name])
    for quantity in sorted(reduction.quantities, key=lambda each: not each.spec.channel):
        for name in quantity.results:
            if name in ends and quantity.spec.varies_by_run:
                diagram.chain(*_way_to(quantity, reduction.equipment), ends[name])
    fixed = [
        q for q in reduction.quantities if not q.spec.varies_by_run and ends.keys() & q.results
    ]
    stated = Block(3, ", ".join(dict.fromkeys(plain_symbol(q.name) for q in fixed)), "constant")
    for name in (name for quantity in fixed for name in quantity.results if name in ends):
        diagram.chain(stated, ends[name])
    return diagram


def _way_to(quantity: Quantity, equipment: Equipment) -> list[Block]:
    given, name = quantity.spec, plain_symbol(quantity.name)
    if not given.channel:
        return [
            Block(0, "Run log"),
            Block(3, name, f"nominal {given.condition}".replace("_", " ")),
        ]
    taken = Block(3, name, STATISTICS[given.statistic])
    line = equipment.find(given.channel)
    if line is None:
        return [Block(1, given.channel, "in no run"), taken]
    raw = equipment.lines.get(line.channel.calibrated_from or "", line)
    measured = line.long_name or raw.name
    way = [
        Block(0, line.instrument) if line.instrument else Block(0, measured, "sensor not stated"),
        Block(1, raw.name, ", ".join(filter(None, (raw.units, raw.rate)))),
    ]
    if line.channel.calibration:
        way.append(Block(2, line.channel.calibration, f"{raw.units} to {line.units}"))
    return [*way, taken]
