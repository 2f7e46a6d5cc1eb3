"""One sheet for a refraction spread: traveltimes, both sections, the spectrum, the choice of XY and the profile."""

from typing import Any

import numpy as np

from su_py.methods.refraction.profile import Analysis, Profile
from su_py.methods.refraction.sections import Panel
from su_py.methods.refraction.spectrum import Coherence, grm_spectrum
from su_py.plot.draw import Section, draw_image, draw_wiggles
from su_py.plot.figure import new_figure, plain_text
from su_py.plot.panels import Axis

_SHOT_COLOURS = ("tab:blue", "tab:orange")
_MOST_WIGGLES = 100


def draw_sheet(analysis: Analysis, profile: Profile, with_elevations: bool, title: str | None) -> Any:
    figure = new_figure(12, 10)
    axes = figure.subplot_mosaic([["times", "scan"], ["velocity", "spectrum"], ["time-depth", "profile"]])
    panel = analysis.velocity_panel(analysis.xy)
    _traveltimes(axes["times"], analysis)
    _scan(axes["scan"], analysis)
    _section(axes["velocity"], panel, "Velocity-analysis section", "Time (ms)")
    places = np.union1d(panel.g, profile.faults)
    axes["velocity"].plot(places, 1e3 * analysis.line_times(places), color="red", linewidth=1)
    _spectrum(axes["spectrum"], analysis, panel)
    _section(axes["time-depth"], analysis.depth_panel(analysis.xy), "Time-depth section", "Time-depth (ms)")
    axes["time-depth"].plot(profile.x, 1e3 * profile.time_depth, color="red", linewidth=1)
    _profile(axes["profile"], profile, with_elevations)
    for fault in profile.faults:
        for name in ("velocity", "time-depth", "profile"):
            axes[name].axvline(fault, color="red", linestyle="--", linewidth=0.8)
    if title:
        figure.suptitle(plain_text(title))
    return figure


def _traveltimes(axes: Any, analysis: Analysis) -> None:
    spread = analysis.spread
    for shot, used, v1, colour in zip(spread.shots, spread.arrivals, spread.direct, _SHOT_COLOURS, strict=True):
        axes.plot(shot.geophones, 1e3 * shot.picks, "o", color=colour, markerfacecolor="none", markersize=4)
        axes.plot(used.geophones, 1e3 * used.times, ".-", color=colour, label=f"shot at {shot.position:g} m")
        axes.plot(shot.position, 0, "*", color=colour, markersize=10, clip_on=False)
        if v1:
            reach = (used.geophones - shot.position)[np.argmin(np.abs(used.geophones - shot.position))]
            ends = np.array([0, np.sign(reach) * min(abs(reach), v1 * used.times.min())])
            axes.plot(shot.position + ends, 1e3 * np.abs(ends) / v1, ":", color=colour)
    tab = 1e3 * analysis.reciprocal.time
    axes.plot([shot.position for shot in spread.shots], [tab, tab], "k+", label=f"reciprocal time, {tab:.1f} ms")
    axes.set(title="First breaks, and the refracted arrivals used (filled)", xlabel="Position (m)", ylabel="Time (ms)")
    axes.set_ylim(bottom=0)
    axes.legend(loc="lower center")
    axes.grid(alpha=0.3)


def _scan(axes: Any, analysis: Analysis) -> None:
    scan = analysis.scan
    axes.plot(scan.xy, 1e3 * scan.scatter, "o-", color="black", markerfacecolor="white")
    axes.plot(scan.xy[scan.as_good], 1e3 * scan.scatter[scan.as_good], "ko", label="as straight as the best")
    axes.axvline(analysis.xy, color="red", linewidth=1, label=f"used, {analysis.xy:.3g} m")
    if np.isfinite(analysis.xy_theory):
        axes.axvline(analysis.xy_theory, color="gray", linestyle=":", label=f"in theory, {analysis.xy_theory:.3g} m")
    axes.set(title="Choice of XY", xlabel="XY (m)", ylabel="Scatter about the fitted lines (ms)")
    axes.set_ylim(bottom=0)
    axes.legend()
    axes.grid(alpha=0.3)


def _section(axes: Any, panel: Panel, title: str, time_label: str) -> None:
    reach = panel.dt * panel.pulses.shape[1] / 4
    first = max(panel.centres.min() - reach, min(panel.centres.min(), 0))
    samples = panel.later(-first).traces(int((panel.centres.max() + reach - first) / panel.dt) + 1)
    section = Section(samples, 1e3 * panel.dt, 1e3 * first, Axis(panel.g, ""), "")
    clip = float(np.abs(samples).max())
    if len(samples) > _MOST_WIGGLES:
        draw_image(axes, section, clip, "gray_r")
    else:
        draw_wiggles(axes, section, clip)
    axes.set(title=f"{title}, XY = {panel.xy:.3g} m", xlabel="Position G (m)", ylabel=time_label)
    axes.set_ylim(section.end, section.start)


def _spectrum(axes: Any, analysis: Analysis, panel: Panel) -> None:
    line = analysis.line
    velocities = np.linspace(0.7 / line.slowness.max(), 1.35 / line.slowness.min(), 100)
    edges = np.concatenate([panel.g[:1], line.faults, panel.g[-1:]])
    middles = (edges[1:] + edges[:-1]) / 2
    # Intercepts are taken in the middle of the spread, where a peak's ridge leans least.
    centre = (panel.g[0] + panel.g[-1]) / 2
    intercepts = analysis.line_times(middles) + (centre - middles) * line.slowness
    reach = analysis.spread.window / 2 + 0.1 * np.ptp(panel.centres)
    ns = int((max(panel.end_time(), intercepts.max() + reach) + reach) / panel.dt) + 1
    spectrum = grm_spectrum(panel.later(reach).traces(ns), panel.dt, panel.g - centre, velocities, Coherence())
    section = Section(spectrum, 1e3 * panel.dt, -1e3 * reach, Axis(velocities, ""), "")
    draw_image(axes, section, float(spectrum.max()) or 1.0, "viridis", from_zero=True)
    axes.plot(1 / line.slowness, 1e3 * intercepts, "r+", markersize=10)
    axes.set(title="Velocity spectrum, by covariance", xlabel="Refractor velocity (m/s)")
    axes.set(
        ylabel=f"Time at {centre:g} m (ms)", ylim=1e3 * np.array([intercepts.max() + reach, intercepts.min() - reach])
    )


def _profile(axes: Any, profile: Profile, with_elevations: bool) -> None:
    x = profile.x
    axes.set(title="Refractor", xlabel="Position (m)", xlim=(x[0], x[-1]))
    if np.isnan(profile.depth).all():
        axes.text(0.5, 0.5, "No depths: the overburden's velocity is unknown", ha="center", transform=axes.transAxes)
        axes.set_yticks([])
        return
    sign = -1 if with_elevations else 1
    surface = profile.elevation if with_elevations else np.zeros(len(x))
    floor = surface + sign * profile.depth
    thickness = max(float(np.nanmax(np.abs(profile.depth))), 1e-3)
    bottom, top = sign * (np.nanmax(sign * floor) + 0.4 * thickness), sign * (np.min(sign * surface) - 0.05 * thickness)
    axes.fill_between(x, surface, floor, color="wheat", linewidth=0)
    axes.fill_between(x, floor, bottom, color="lightgray", linewidth=0)
    axes.fill_between(x, floor - profile.depth_error, floor + profile.depth_error, color="red", alpha=0.25, linewidth=0)
    axes.plot(x, surface, "k", x, floor, "k.-", linewidth=1)
    edges = np.concatenate([x[:1], profile.faults, x[-1:]])
    for middle, velocity in zip((edges[1:] + edges[:-1]) / 2, profile.velocities, strict=True):
        axes.text(middle, bottom - sign * 0.12 * thickness, f"{velocity:.0f} m/s", ha="center")
    row = int(np.nanargmin(np.abs(x - (0.6 * x[0] + 0.4 * x[-1])) + 0 * floor))
    axes.text(x[row], (surface[row] + floor[row]) / 2, f"{profile.v1:.0f} m/s", ha="center", va="center")
    axes.set(ylabel="Elevation (m)" if with_elevations else "Depth (m)", ylim=(bottom, top))
