"""The chart in docs/performance.md."""

from matplotlib.figure import Figure

STYLES = {
    "auto": ("netaug auto", "#0072b2", "o"),
    "bundle": ("netaug bundle", "#009e73", "s"),
    "fast": ("netaug fast", "#56b4e9", "^"),
    "milp": ("plain integer program", "#e69f00", "x"),
    "networkx": ("networkx", "#d55e00", "D"),
}


def draw_chart(comparison, path):
    figure = Figure(figsize=(10, 4.2), layout="constrained")
    speed, price = figure.subplots(1, 2, sharex=True)
    for method, runs in comparison.items():
        sites, seconds, ratios, _ = zip(*runs, strict=True)
        label, colour, marker = STYLES[method]
        speed.loglog(sites, seconds, color=colour, marker=marker, label=label)
        price.semilogx(sites, [100 * (ratio - 1) for ratio in ratios], color=colour, marker=marker)
    speed.set(title="Time, with a limit of 60 s", ylabel="seconds")
    price.set(title="Cost above netaug auto", ylabel="%")
    for axes in (speed, price):
        axes.set_xlabel("sites")
        axes.xaxis.set_major_formatter("{x:,.0f}")
        axes.grid(alpha=0.3)
        axes.spines[["top", "right"]].set_visible(False)
    speed.yaxis.set_major_formatter("{x:g}")
    figure.legend(loc="outside lower center", ncols=len(STYLES), frameon=False)
    figure.savefig(path, dpi=110)
