"""The measured speed-ups beside their targets, and the time for a dust against its size."""

from matplotlib.ticker import NullLocator

from experiments.job import Job, run
from experiments.tables import read_table
from workflow.scripts import style


def main(job: Job) -> None:
    targets, timings = read_table(job.input.targets), read_table(job.input.timings)
    figure, (bars, growth) = style.new_figure(1, 2, height=3.2, width_ratios=[3, 2])

    speedups = targets[targets.quantity == "speed-up"][::-1]
    names = speedups.case.str.replace("_", " ")
    bars.barh(names, speedups.measured, color=style.COLORS[0], label="measured", log=True)
    for row, (measured, target) in enumerate(zip(speedups.measured, speedups.target, strict=True)):
        bars.text(1.15 * max(measured, target), row, f"{measured:.3g}", va="center", fontsize=8)
    bars.plot(speedups.target, names, "|", color=style.COLORS[1], ms=14, mew=2, label="target")
    bars.set(xlabel="speed-up", xlim=(0.5, 3 * max(speedups.measured.max(), speedups.target.max())))
    bars.grid(axis="y", visible=False)

    dusts = timings[timings.case.isin(job.params.dusts)]
    sizes, seconds = dusts["size"].to_numpy(), dusts.seconds.to_numpy()
    growth.loglog(sizes, seconds, label="capacity of the dust", **style.series(2))
    for fit in targets[targets.case == "dust"].itertuples():
        allowed = seconds[0] * (sizes / sizes[0]) ** fit.target
        growth.plot(sizes, allowed, label=rf"$\ell^{{{fit.target:g}}}$", **style.GUIDE)
        growth.set_title(rf"fitted: $\ell^{{{fit.measured:.2f}}}$")
    growth.set(xlabel=r"circles, $\ell$", ylabel="time (s)")
    growth.set_xticks(sizes, [f"{size:,}" for size in sizes])
    growth.xaxis.set_minor_locator(NullLocator())
    style.legend_below(figure)
    style.save(figure, job.output)


if __name__ == "__main__":
    run(main)
