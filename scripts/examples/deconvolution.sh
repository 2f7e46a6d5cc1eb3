#!/usr/bin/env bash
# Kesemen's comparison of five methods with a known wavelet, on two models with two phases, clean and under noise.
set -euo pipefail

# Four layers, each with its own velocity and some scatter about it.
python - >sonic.csv <<'END'
import random

random.seed(1)
print("depth,velocity")
for depth in range(240):
    print(f"{depth},{(2400, 3100, 2700, 3800)[depth // 60] * random.uniform(0.95, 1.05):.0f}")
END

# Ends a row of the table with the signal-to-error in dB of each file after the first, which is the truth.
scores() {
  python -c '
import os, sys, numpy, su_py
def score(file):
    truth, result = (su_py.read_su(name).samples.astype(float) for name in (sys.argv[1], file))
    return f"{10 * numpy.log10(numpy.sum(truth**2) / max(numpy.sum((result - truth) ** 2), 1e-99)):.0f}"
print(*(score(file) if os.path.exists(file) else "refused" for file in sys.argv[2:]), sep=" | ", end=" |\n")' "$@"
}

{
  echo '| Model | Phase | Noise | `wiener` | `fourier` | `lsq` | `division` | `exact` |'
  echo '|---|---|---|---|---|---|---|---|'
  for model in "thickness=50,100 velocity=2600,3000,4000 density=1.2,2.6,3.4" log=sonic.csv; do
    susyntrace $model nt=76 type=spike >truth.su
    for phase in zero minimum; do
      wavelet="type=gaussian f=80 phase=$phase"
      suwavelet $wavelet >wavelet.su
      for noise in "" snr=25; do
        susyntrace $model nt=76 $wavelet $noise >traces.su
        row="| $([ "$model" = log=sonic.csv ] && echo log || echo layers) | $phase | ${noise:+25 dB}"
        [ -n "$noise" ] || row+=none
        for method in wiener fourier lsq division exact; do
          # Clean data need no damping. The warnings are about noise, which is what the table measures.
          damping=$([ -z "$noise" ] && [ $method != division ] && [ $method != exact ] && echo pnoise=0 || true)
          if ! sudecon method=$method wavelet=wavelet.su $damping <traces.su >result-$method.su 2>said.txt; then
            grep -q "would diverge" said.txt || { cat said.txt >&2; exit 1; }
            rm result-$method.su
          fi
        done
        printf '%s | ' "$row"
        scores truth.su result-{wiener,fourier,lsq,division,exact}.su
      done
    done
  done
} | tee deconvolution.md

model="ntr=10 nt=201 fraction=0.05 seed=2"
susyntrace $model type=spike >truth.su
susyntrace $model f=40 snr=25 >traces.su
suwavelet f=40 >wavelet.su
suplot traces.su <(sudecon wavelet=wavelet.su <traces.su) <(sudecon method=sparse wavelet=wavelet.su <traces.su) \
  truth.su labels="Ricker wavelet at 25 dB,lsq,sparse,reflectivity" perc=100 width=10 height=4.5 dpi=80 \
  out=deconvolution.png
rm -f sonic.csv truth.su wavelet.su traces.su result-{wiener,fourier,lsq,division,exact}.su said.txt

if [ -e "${SU_PY_TEST_DATA:-}/field/marine-shot.su" ]; then
  supy sugain tpow=2 <"$SU_PY_TEST_DATA/field/marine-shot.su" >shot.su
  supy supef maxlag=0.16 pnoise=0.01 <shot.su >spiked.su
  sutvsw f=8,70 level=input <spiked.su | suplot shot.su spiked.su - style=image gain=agc wagc=1 scale=each tmax=4 \
    labels="marine shot,spiking deconvolution,then whitening" out=deconvolution-marine.png
  rm shot.su spiked.su
fi
