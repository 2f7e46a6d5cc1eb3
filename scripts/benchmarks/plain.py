"""The baselines where SU has no such program: each job as one would first write it with SciPy or ObsPy.

Usage: plain.py whiten|read|lwd FILE [SETTING ...]. Traces are little-endian SU.
"""

import sys

import numpy as np


def records(path):
    ns = int(np.fromfile(path, "<u2", 1, offset=114)[0])
    return np.memmap(path, [("header", "V240"), ("samples", "<f4", ns)], "r")


def whiten(path):
    """Eight bands from 10 to 80 Hz at 2 ms, a trace at a time: filter, envelope, smooth, divide, sum."""
    from scipy import ndimage, signal

    edges = np.linspace(10, 80, 9)
    bands = [signal.butter(4, pair, "band", fs=500, output="sos") for pair in zip(edges, edges[1:], strict=False)]
    for header, trace in records(path):
        total = np.zeros(len(trace))
        for band in bands:
            part = signal.sosfiltfilt(band, trace)
            total += part / (ndimage.uniform_filter1d(np.abs(signal.hilbert(part)), 251) + 1e-12)
        sys.stdout.buffer.write(header.tobytes() + total.astype("<f4").tobytes())


def read(path):
    import obspy

    obspy.read(path, format="SEGY")


def lwd(path, pmin, pmax, modes, half, last_run):
    """Sparse decomposition at 2 ms and 10 m, with filters of the gather's size and a 2-D FFT of each at every step."""
    from scipy import fft, signal

    traces = records(path)
    data, half = np.array(traces["samples"]), int(half)
    slownesses = np.linspace(float(pmin), float(pmax), int(modes))
    shape = [
        fft.next_fast_len(size, True) for size in (len(data) + half, data.shape[1] + int(half * float(pmax) * 5000))
    ]
    x = np.fft.fftfreq(shape[0], 1 / shape[0])[:, np.newaxis]
    taper = np.cos(np.pi / 2 * np.minimum(np.abs(x) / (half + 1), 1)) ** 2
    phases = -2j * np.pi * np.fft.rfftfreq(shape[1], 0.002) * 10 * x * slownesses[:, np.newaxis, np.newaxis]
    operators = fft.fft(taper * np.exp(phases), axis=1).astype(np.complex64)

    def forward(filters, chosen=slice(None)):
        total = (fft.rfft2(filters[chosen], shape) * operators[chosen]).sum(axis=0)
        return fft.irfft2(total, shape)[: len(data), : data.shape[1]]

    def adjoint(gather):
        return fft.irfft2(fft.rfft2(gather, shape) * operators.conj(), shape)[:, : len(data), : data.shape[1]]

    weights = np.float32(1)
    for iterations in [15] * 5 + [int(last_run)] * bool(int(last_run)):
        residual = data.copy()
        direction = gradient = weights * adjoint(residual)
        model, size = np.zeros_like(gradient), np.sum(gradient**2)
        for _ in range(iterations):
            image = forward(weights * direction)
            step = size / np.sum(image**2)
            model += step * direction
            residual -= step * image
            gradient = weights * adjoint(residual)
            size, previous = np.sum(gradient**2), size
            direction = gradient + size / previous * direction
        filters = weights * model
        envelope = np.abs(signal.hilbert(filters))
        weights = (envelope / envelope.max() + 1e-3) ** 0.7
    result = np.array(traces)
    result["samples"] = data - forward(filters, np.abs(slownesses) > 1 / 1500)
    sys.stdout.buffer.write(result.tobytes())


if __name__ == "__main__":
    {"whiten": whiten, "read": read, "lwd": lwd}[sys.argv[1]](*sys.argv[2:])
