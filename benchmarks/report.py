"""The table of figures, where the CPU went, and the plot of backlog over time."""

from dataclasses import dataclass, field

from rich.console import Console
from rich.table import Column, Table

BLOCKS = " ▁▂▃▄▅▆▇█"


@dataclass
class Report:
    rows: list[tuple[str, ...]] = field(default_factory=list)
    cpu: dict[str, dict[str, float]] = field(default_factory=dict)  # Milliseconds a request, by run and process.

    def add(
        self, name: str, figure: float, unit: str = "", *, least: float | None = None, most: float | None = None
    ) -> None:
        aim = f"{least:g} or more" if least is not None else f"{most:g} or less" if most is not None else ""
        missed = (least is not None and figure < least) or (most is not None and figure > most)
        shown = f"{figure:,.0f}" if figure >= 100 else f"{figure:.3g}"
        self.rows.append((name, shown, unit, aim, "MISSED" if missed else "met" if aim else ""))

    def show(self, console: Console) -> None:
        table = Table("Figure", "Result", "", "Must reach", "", box=None)
        table.columns[1].justify = "right"
        for row in self.rows:
            table.add_row(*row, style="bold red" if row[-1] == "MISSED" else None)
        console.print(table)
        if self.cpu:
            console.print("", self._cpu_table())

    def _cpu_table(self) -> Table:
        table = Table("CPU for each request, ms", *(Column(run, justify="right") for run in self.cpu), box=None)
        runs = list(self.cpu.values())
        for process in sorted(runs[0], key=lambda name: -runs[0][name]):
            table.add_row(process, *(f"{run[process]:.2f}" for run in runs))
        table.add_row("all", *(f"{sum(run.values()):.2f}" for run in runs))
        return table


def plot(points: list[tuple[float, int]], width: int = 64, height: int = 8) -> str:
    end, peak = points[-1][0], max(1, *(value for _, value in points))
    columns = [next(value for at, value in points if at >= end * (x + 0.5) / width) for x in range(width)]
    lines = []
    for row in reversed(range(height)):
        bars = "".join(BLOCKS[max(0, min(8, round(value / peak * height * 8) - row * 8))] for value in columns)
        lines.append(f"{f'{peak:,}' if row == height - 1 else '0' if not row else '':>8} │{bars}")
    return "\n".join([*lines, f"{'':>8} └{'─' * width}", f"{'':>10}0{f'{end:.1f} s':>{width - 1}}"])
