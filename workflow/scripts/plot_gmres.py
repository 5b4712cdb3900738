"""The residual history of every linear system."""

from matplotlib.ticker import MaxNLocator

from experiments.job import Job, run
from workflow.scripts import style
from workflow.scripts.domains import Domain


def main(job: Job) -> None:
    domains = [Domain.read(name) for name in job.params.domains]
    figure, (axes,) = style.new_figure(height=3.4)
    for domain_index, domain in enumerate(domains):
        table = domain.sweep("gmres")
        table = table[~(table.n < job.params.options.get("min_n", 0))]
        key = "n" if table.n.notna().all() else "tol"
        for size_index, (size, histories) in enumerate(table.groupby(key, sort=False)):
            # Several domains are told apart by colour; for a single one, its resolutions are.
            index = domain_index if len(domains) > 1 else size_index
            label = domain.title if len(domains) > 1 else f"{key} = {size:g}"
            for _, history in histories.groupby("system"):
                residual = history.residual.where(history.residual > 0)
                axes.plot(history.step, residual, label=label, lw=0.8, **style.series(index))
    axes.set(yscale="log", xlabel="GMRES step", ylabel="relative residual norm")
    axes.xaxis.set_major_locator(MaxNLocator(integer=True))
    if len(domains) == 1:
        domains[0].put_title(axes)
    style.legend_below(figure)
    style.save(figure, job.output)


if __name__ == "__main__":
    run(main)
