"""A tomogram as traces in depth, on an even grid under a level datum."""

import numpy as np

from su_py.methods.tomography import Tomogram
from su_py.traces import Traces, geometry
from su_py.traces.header import DEPTH_TRID

_MOST_TRACES, _MOST_SAMPLES = 2000, 1000


def velocity_traces(tomogram: Tomogram, spacing: float) -> Traces:
    x, datum = tomogram.x, tomogram.elevation.max()
    dx = max(spacing / 2, np.ptp(x) / _MOST_TRACES)
    places = np.arange(x[0], x[-1] + dx / 100, dx)
    ground, extent = np.interp(places, x, tomogram.elevation), np.ptp(tomogram.elevation) + tomogram.depth[-1]
    step = max(tomogram.depth[0], extent / _MOST_SAMPLES)
    dz = max(each for each in np.outer([1, 2, 5], 10.0 ** np.arange(-4, 4)).ravel() if each <= 2 * step)
    rows = np.array([np.interp(places, x, row) for row in tomogram.velocity.T])
    depths = dz * np.arange(int(extent / dz) + 1) - (datum - ground)[:, np.newaxis]
    samples = [np.interp(own, tomogram.depth, column, right=0) for own, column in zip(depths, rows.T, strict=True)]
    traces = Traces.from_samples(np.nan_to_num(samples) * (depths > -dz / 2), 1e-3, trid=DEPTH_TRID)
    traces.set(dt=0, d1=dz, d2=dx, f2=places[0])
    geometry.set_scaled(traces.headers, gx=places.round(2), gelev=ground.round(2), gdel=round(datum, 2))
    return traces
